package dev.kindling.io.format;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import dev.kindling.io.format.CsvRecords.Row;
import dev.kindling.io.format.TypedRows.Property;
import dev.kindling.util.Fields;
import java.io.IOException;
import java.lang.invoke.MethodType;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Predicate;

/** Reads the cells of one column as the type of its property. */
final class Cell {
  private enum Kind {
    TEXT,
    WHOLE,
    FRACTION,
    DECIMAL,
    BOOLEAN,
    DATE,
    ENUM,
    NESTED,
    OTHER
  }

  private static final Map<Class<?>, Integer> BITS =
      Map.of(
          Byte.class,
          8,
          Short.class,
          16,
          Integer.class,
          32,
          Long.class,
          64,
          BigInteger.class,
          Integer.MAX_VALUE);

  private final CsvTable table;
  private final int column;
  private final Property property;
  private final Class<?> type;
  private final Kind kind;
  private final char separator;
  private final Dates dates;
  private final JsonFactory json;

  private Cell(
      CsvTable table,
      int column,
      Property property,
      char fileSeparator,
      char fileOrder,
      JsonFactory json) {
    this.table = table;
    this.column = column;
    this.property = property;
    this.json = json;
    this.type = classOf(property);
    this.kind = kindOf(property);
    this.separator = isNumeric(kind) ? separator(fileSeparator) : CsvFormat.UNKNOWN;
    char order =
        kind == Kind.DATE ? table.evidence(List.of(column), Dates::orderOf) : CsvFormat.UNKNOWN;
    this.dates = Dates.forCsv(table.format, order == CsvFormat.UNKNOWN ? fileOrder : order);
  }

  /** A column whose first rows show no separator or date order takes that of the others. */
  static List<Cell> forColumns(Map<Integer, Property> byColumn, CsvTable table) {
    char separator = table.evidence(columnsOf(byColumn, Cell::isNumeric), Numbers::separatorOf);
    char order = table.evidence(columnsOf(byColumn, kind -> kind == Kind.DATE), Dates::orderOf);
    JsonFactory json = Mappers.factory(table.settings);
    return byColumn.entrySet().stream()
        .map(entry -> new Cell(table, entry.getKey(), entry.getValue(), separator, order, json))
        .toList();
  }

  private static List<Integer> columnsOf(Map<Integer, Property> byColumn, Predicate<Kind> wanted) {
    return byColumn.entrySet().stream()
        .filter(entry -> wanted.test(kindOf(entry.getValue())))
        .map(Map.Entry::getKey)
        .toList();
  }

  private static boolean isNumeric(Kind kind) {
    return kind == Kind.WHOLE || kind == Kind.FRACTION || kind == Kind.DECIMAL;
  }

  /** Returns whether a quoted empty cell is a value of the property, rather than none. */
  static boolean isText(Property property) {
    return kindOf(property) == Kind.TEXT || classOf(property) == byte[].class;
  }

  private static Class<?> classOf(Property property) {
    JavaType declared = property.type();
    return MethodType.methodType(
            (property.isOptional() ? declared.containedTypeOrUnknown(0) : declared).getRawClass())
        .wrap()
        .returnType();
  }

  private static Kind kindOf(Property property) {
    Class<?> type = classOf(property);
    if (type.isAssignableFrom(String.class) || type == Character.class || type == char[].class) {
      return Kind.TEXT;
    }
    if (property.readsItself() || type == byte[].class) {
      return Kind.OTHER;
    }
    if (BITS.containsKey(type)) {
      return Kind.WHOLE;
    }
    if (type == Double.class || type == Float.class) {
      return Kind.FRACTION;
    }
    if (type == BigDecimal.class) {
      return Kind.DECIMAL;
    }
    if (type == Boolean.class) {
      return Kind.BOOLEAN;
    }
    if (Dates.reads(type)) {
      return Kind.DATE;
    }
    if (type.isEnum()) {
      return Kind.ENUM;
    }
    return type.isArray()
            || Collection.class.isAssignableFrom(type)
            || Map.class.isAssignableFrom(type)
            || Fields.areOpen(type)
        ? Kind.NESTED
        : Kind.OTHER;
  }

  private char separator(char ofFile) {
    if (table.format.decimalSeparator() != CsvFormat.UNKNOWN) {
      return table.format.decimalSeparator();
    }
    char own = table.evidence(List.of(column), Numbers::separatorOf);
    return own != CsvFormat.UNKNOWN ? own : ofFile;
  }

  String name() {
    return property.name();
  }

  int column() {
    return column;
  }

  /** Writes the row's cell as a token, or as several if it holds JSON. */
  void copy(Row row, TokenBuffer tokens) throws IOException {
    String cell = table.text(row, column);
    String text = cell == null || kind == Kind.TEXT ? cell : cell.strip();
    try {
      if (text != null && (!text.isEmpty() || kind == Kind.TEXT || type == byte[].class)) {
        convert(text, tokens);
      } else if (property.type().isPrimitive()) {
        throw BadValue.wrong(
            "the cell is empty, and "
                + property.type().getRawClass()
                + " has no null. Declare it as "
                + type.getSimpleName());
      } else {
        tokens.writeNull();
      }
    } catch (BadValue e) {
      throw new CsvTable.BadRow(column, String.valueOf(e.getMessage()), !e.isAmbiguous());
    }
  }

  private void convert(String text, TokenBuffer tokens) throws IOException {
    switch (kind) {
      case TEXT, OTHER -> tokens.writeString(text);
      case WHOLE -> whole(text, tokens);
      case FRACTION -> fraction(text, tokens);
      case DECIMAL -> tokens.writeNumber(new BigDecimal(plain(text)));
      case BOOLEAN ->
          tokens.writeBoolean(
              switch (text.toLowerCase(Locale.ROOT)) {
                case "true", "t", "yes", "y", "1" -> true;
                case "false", "f", "no", "n", "0" -> false;
                default ->
                    throw BadValue.wrong(
                        BadValue.quote(text) + " is not true, false, yes, no, 1 or 0");
              });
      case DATE -> tokens.writeEmbeddedObject(dates.read(text, type));
      case ENUM -> tokens.writeString(constant(text));
      case NESTED -> nested(text, tokens);
    }
  }

  /**
   * Between commas, and with nothing to say otherwise, 1.234 is a fraction and a whole 1,234 is
   * grouped.
   */
  private String plain(String text) {
    boolean usual =
        separator == CsvFormat.UNKNOWN
            && table.layout.delimiter() == ','
            && text.indexOf(kind == Kind.WHOLE ? '.' : ',') < 0;
    return Numbers.plain(text, usual ? '.' : separator);
  }

  private void whole(String text, TokenBuffer tokens) throws IOException {
    String plain = plain(text);
    int point = plain.indexOf('.');
    // An exponent is what a spreadsheet makes of a long id, whose last digits are then lost.
    if (plain.indexOf('E') >= 0
        || plain.indexOf('e') >= 0
        || (point >= 0 && !plain.matches(".*\\d\\.0*"))) {
      throw BadValue.wrong(
          BadValue.quote(text)
              + " is not a whole number with all its digits. Declare it as double or BigDecimal, or"
              + " set CsvOptions.withDecimalSeparator");
    }
    String digits = point < 0 ? plain : plain.substring(0, point);
    BigInteger number =
        digits.length() < 19 ? BigInteger.valueOf(Long.parseLong(digits)) : new BigInteger(digits);
    if (number.bitLength() >= requireNonNull(BITS.get(type))) {
      throw tooLarge(text);
    }
    if (number.bitLength() < Long.SIZE) {
      tokens.writeNumber(number.longValue());
    } else {
      tokens.writeNumber(number);
    }
  }

  private void fraction(String text, TokenBuffer tokens) throws IOException {
    boolean special = text.equals("NaN") || text.equals("Infinity") || text.equals("-Infinity");
    String plain = special ? text : plain(text);
    double number = type == Float.class ? Float.parseFloat(plain) : Double.parseDouble(plain);
    if (Double.isInfinite(number) && !special) {
      throw tooLarge(text);
    }
    if (type == Float.class) {
      tokens.writeNumber((float) number);
    } else {
      tokens.writeNumber(number);
    }
  }

  private BadValue tooLarge(String text) {
    return BadValue.wrong(
        BadValue.quote(text)
            + " is out of range for "
            + type.getSimpleName()
            + ". Declare a wider type");
  }

  /**
   * A text that is like no constant goes to Jackson as it is, which may know it by an annotation.
   */
  private String constant(String text) {
    String[] names =
        Arrays.stream(type.getEnumConstants())
            .map(constant -> ((Enum<?>) constant).name())
            .toArray(String[]::new);
    int index = Names.find(names, text);
    return index < 0
        ? text
        : Mappers.of(type).convertValue(type.getEnumConstants()[index], String.class);
  }

  private void nested(String text, TokenBuffer tokens) throws IOException {
    if (!text.startsWith("[") && !text.startsWith("{")) {
      tokens.writeString(text);
      return;
    }
    try (JsonParser parser = json.createParser(text)) {
      parser.nextToken();
      tokens.copyCurrentStructure(parser);
      if (parser.nextToken() != null) {
        throw BadValue.wrong("the cell holds more than one JSON value");
      }
    } catch (JsonProcessingException e) {
      throw BadValue.wrong("the cell is not JSON: " + Mappers.describe(e));
    }
  }
}
