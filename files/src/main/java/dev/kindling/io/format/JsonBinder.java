package dev.kindling.io.format;

import com.fasterxml.jackson.annotation.JsonAnySetter;
import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonStreamContext;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectReader;
import dev.kindling.util.Text;
import java.io.IOException;
import java.lang.annotation.Annotation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Binds JSON values to a type with Jackson, and refuses an object that fills none of its fields.
 */
final class JsonBinder<T> {
  private final Class<T> type;
  private final ObjectReader reader;

  /** The keys that fill a field, or none if any key may. */
  private final Set<String> fields = new HashSet<>();

  /**
   * Whether the type leaves out empty fields when it is saved, and so may be saved as {@code {}}.
   */
  private final boolean mayBeEmpty;

  private final boolean anyCase;

  JsonBinder(Class<T> type) {
    this.type = type;
    this.reader = Mappers.of(type).readerFor(type);
    List<Annotation> annotations = PlainClass.annotationsOf(type).toList();
    this.mayBeEmpty = annotations.stream().anyMatch(JsonInclude.class::isInstance);
    this.anyCase = annotations.stream().anyMatch(JsonFormat.class::isInstance);
    if (annotations.stream()
        .noneMatch(each -> each instanceof JsonAnySetter || each instanceof JsonUnwrapped)) {
      properties(type).forEach(property -> fields.addAll(property.spellings()));
    }
  }

  private static List<Property> properties(Class<?> type) {
    try {
      return Property.allOf(type);
    } catch (JsonMappingException reportedByTheFirstRow) {
      return List.of();
    }
  }

  /** Reads the value at whose first token the parser stands. */
  @Nullable T read(JsonParser parser) throws IOException {
    if (fields.isEmpty() || !parser.isExpectedStartObjectToken()) {
      return reader.readValue(new ExactNumbers(parser));
    }
    KeyWatch watch = new KeyWatch(parser);
    T row;
    try {
      row = reader.readValue(watch);
    } catch (JsonMappingException e) {
      // A missing primitive fails first, at the object's end, and would hide the cause.
      if (!watch.filled && !watch.others.isEmpty() && watch.isAtEnd()) {
        throw fillsNothing(watch.others);
      }
      throw e;
    }
    if (!watch.filled && !(watch.others.isEmpty() && mayBeEmpty)) {
      throw fillsNothing(watch.others);
    }
    return row;
  }

  private BadValue fillsNothing(List<String> keys) {
    return BadValue.wrong(
        "the value fills no field of "
            + type.getSimpleName()
            + ". Its keys are "
            + Text.clip(keys.toString(), 200)
            + ". If the rows are in an array under one of them, use JsonOptions.withArrayAt");
  }

  /** Notes the keys of the outermost object, up to the first that fills a field. */
  private final class KeyWatch extends ExactNumbers {
    private final JsonStreamContext object;
    private final List<String> others = new ArrayList<>();
    private boolean filled;

    KeyWatch(JsonParser parser) {
      super(parser);
      this.object = parser.getParsingContext();
    }

    @SuppressWarnings("ReferenceEquality")
    boolean isAtEnd() {
      return hasToken(JsonToken.END_OBJECT) && getParsingContext() == object.getParent();
    }

    @Override
    public @Nullable JsonToken nextToken() throws IOException {
      JsonToken token = super.nextToken();
      if (!filled && token == JsonToken.FIELD_NAME && getParsingContext() == object) {
        String key = currentName();
        filled =
            fields.contains(key) || (anyCase && fields.stream().anyMatch(key::equalsIgnoreCase));
        if (!filled && others.size() < 20) {
          others.add(key);
        }
      }
      return token;
    }

    @Override
    public @Nullable String nextFieldName() throws IOException {
      return nextToken() == JsonToken.FIELD_NAME ? currentName() : null;
    }
  }
}
