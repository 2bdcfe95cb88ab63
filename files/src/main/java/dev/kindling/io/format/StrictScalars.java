package dev.kindling.io.format;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.deser.std.DelegatingDeserializer;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import java.io.IOException;

/**
 * Stands before one of Jackson's readers of scalars, and refuses what that would round or guess.
 */
final class StrictScalars extends DelegatingDeserializer {
  private static final long serialVersionUID = 1;

  private enum Kind {
    WHOLE,
    FRACTION,
    TRUTH,
    TIME
  }

  private final Kind kind;

  private StrictScalars(Kind kind, JsonDeserializer<?> reader) {
    super(reader);
    this.kind = kind;
  }

  /** Returns the reader to use for a boxed type. */
  static JsonDeserializer<?> guard(Class<?> type, JsonDeserializer<?> reader) {
    if (Dates.reads(type)) {
      return new StrictScalars(
          Kind.TIME,
          LegacyDates.TYPES.contains(type) ? new LegacyDates.Reader(type, reader, null) : reader);
    }
    if (Numbers.WHOLE.contains(type)) {
      return new StrictScalars(Kind.WHOLE, reader);
    }
    if (type == Double.class || type == Float.class) {
      return new StrictScalars(Kind.FRACTION, reader);
    }
    return type == Boolean.class ? new StrictScalars(Kind.TRUTH, reader) : reader;
  }

  @Override
  protected JsonDeserializer<?> newDelegatingInstance(JsonDeserializer<?> reader) {
    return new StrictScalars(kind, reader);
  }

  @Override
  public Object deserialize(JsonParser parser, DeserializationContext context) throws IOException {
    return switch (kind) {
      case WHOLE -> whole(parser, context);
      case FRACTION -> fraction(parser, context);
      case TRUTH -> truth(parser, context);
      case TIME -> time(parser, context);
    };
  }

  /**
   * Takes 3.0, as tools with one kind of number write it, for 3. Jackson would take 3.5 too, or
   * neither, and 200 for the byte -56.
   */
  private Object whole(JsonParser parser, DeserializationContext context) throws IOException {
    if (parser.hasToken(JsonToken.VALUE_NUMBER_FLOAT)
        && parser.getText().matches("-?\\d{1,15}\\.0+")) {
      try (TokenBuffer whole = context.bufferForInputBuffering(parser)) {
        whole.writeNumber((long) parser.getDoubleValue());
        return whole(whole.asParserOnFirstToken(), context);
      }
    }
    Object number = super.deserialize(parser, context);
    if (number instanceof Byte small && small != parser.getValueAsInt()) {
      throw Numbers.outOfRange(parser.getText(), Byte.class);
    }
    return number;
  }

  /** Jackson would take 1e400 for infinity, and the text "3d" for 3. */
  private Object fraction(JsonParser parser, DeserializationContext context) throws IOException {
    if (parser.hasToken(JsonToken.VALUE_STRING)
        && parser.getText().matches("(?is).*(0x.*|[\\d.][df]\\s*)")) {
      throw BadValue.wrong(BadValue.quote(parser.getText()) + " is not a number");
    }
    Object read = super.deserialize(parser, context);
    if (read instanceof Number number
        && (number.doubleValue() == 0 || Double.isInfinite(number.doubleValue()))) {
      Numbers.requireInRange(parser.getText(), number.doubleValue(), number.getClass());
    }
    return read;
  }

  /** Jackson would take any number but 0 for true, or none. */
  private Object truth(JsonParser parser, DeserializationContext context) throws IOException {
    if (!parser.currentToken().isNumeric()) {
      return super.deserialize(parser, context);
    }
    if (!parser.getText().matches("[01]")) {
      throw BadValue.wrong(BadValue.quote(parser.getText()) + " is not true, false, 1 or 0");
    }
    return parser.getText().equals("1");
  }

  /** Jackson would take milliseconds for seconds, and 20240131 for a count of days. */
  private Object time(JsonParser parser, DeserializationContext context) throws IOException {
    if (parser.hasToken(JsonToken.VALUE_EMBEDDED_OBJECT)) {
      return parser.getEmbeddedObject();
    }
    boolean digits =
        parser.hasToken(JsonToken.VALUE_STRING)
            && parser.getTextLength() > 0
            && parser.getText().chars().allMatch(Character::isDigit);
    if (parser.currentToken().isNumeric() || (digits && parser.getTextLength() > 8)) {
      throw BadValue.ambiguous(
          "the time " + parser.getText() + " is a number of no known unit. Read it into a long");
    }
    return super.deserialize(parser, context);
  }
}
