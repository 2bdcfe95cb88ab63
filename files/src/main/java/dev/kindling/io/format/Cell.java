package dev.kindling.io.format;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import dev.kindling.util.Fields;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Reads the cells of one column as the type of its property. */
final class Cell {
  private enum Kind {
    TEXT,
    NUMBER,
    BOOLEAN,
    DATE,
    ENUM,
    NESTED,
    OTHER
  }

  final int column;
  final Property property;
  private final Class<?> type;
  private final Kind kind;
  private final JsonFactory json;

  /** Whether what is read here is the property's value already, with nothing for Jackson to do. */
  private final boolean finished;

  private @Nullable NumberColumn numbers;
  private @Nullable Dates dates;
  private @Nullable EnumNames constants;
  private @Nullable ObjectReader binder;

  private Cell(int column, Property property, JsonFactory json) {
    this.column = column;
    this.property = property;
    this.json = json;
    this.type = property.valueClass();
    this.kind = kindOf(property);
    this.finished =
        !property.isOptional()
            && switch (kind) {
              case TEXT -> type == String.class;
              case NUMBER, BOOLEAN, DATE -> true;
              case ENUM -> !PlainClass.isAnnotated(type);
              case NESTED, OTHER -> false;
            };
  }

  /** A column whose first rows show no separator or date order guesses that of the others. */
  static List<Cell> forColumns(Map<Integer, Property> byColumn, CsvTable table) {
    JsonFactory json = Mappers.factory(table.settings);
    List<Cell> cells = new ArrayList<>();
    Map<Integer, Character> separators = new HashMap<>();
    Map<Integer, Character> orders = new HashMap<>();
    byColumn.forEach(
        (column, property) -> {
          Cell cell = new Cell(column, property, json);
          cells.add(cell);
          if (cell.kind == Kind.NUMBER) {
            separators.put(column, table.shownByFirstRows(column, Numbers::separatorOf));
          } else if (cell.kind == Kind.DATE) {
            orders.put(column, table.shownByFirstRows(column, Dates::orderOf));
          }
        });
    char separator = Convention.agreed(List.copyOf(separators.values()));
    char order = Convention.agreed(List.copyOf(orders.values()));
    for (Cell cell : cells) {
      if (cell.kind == Kind.NUMBER) {
        cell.numbers = cell.numbers(table, requireNonNull(separators.get(cell.column)), separator);
      } else if (cell.kind == Kind.DATE) {
        cell.dates = cell.dates(table, requireNonNull(orders.get(cell.column)), order);
      } else if (cell.kind == Kind.ENUM) {
        cell.constants = new EnumNames(cell.type);
      }
    }
    return cells;
  }

  private NumberColumn numbers(CsvTable table, char own, char ofOthers) {
    if (own == Convention.MIXED && table.format.decimalSeparator() == CsvFormat.UNKNOWN) {
      throw table.mixed(
          column,
          Numbers::separatorOf,
          Numbers::isAmbiguous,
          "decimal separator",
          "withDecimalSeparator");
    }
    boolean betweenCommas = table.layout.delimiter() == ',';
    return new NumberColumn(
        type,
        Convention.of(
            table.format.decimalSeparator(),
            own,
            ofOthers == CsvFormat.UNKNOWN && betweenCommas ? '.' : ofOthers,
            () -> table.shownFirst(column, Numbers::separatorOf)),
        betweenCommas);
  }

  private Dates dates(CsvTable table, char own, char ofOthers) {
    if (own == Convention.MIXED && table.format.datePattern() == null) {
      throw table.mixed(
          column,
          Dates::orderOf,
          Dates::hasTwoReadings,
          "order of day and month",
          "withDatePattern");
    }
    return Dates.forCsv(
        table.format,
        Convention.of(
            Dates.orderOfPattern(table.format.datePattern()),
            own,
            own == CsvFormat.UNKNOWN && ofOthers == CsvFormat.UNKNOWN
                ? table.shownByFirstRows(column, Dates::usualOrderOf)
                : ofOthers,
            () -> table.shownFirst(column, Dates::usualOrderOf)));
  }

  /** Returns whether a quoted empty cell is a value of the property, rather than none. */
  static boolean isText(Property property) {
    return kindOf(property) == Kind.TEXT || property.valueClass() == byte[].class;
  }

  private static Kind kindOf(Property property) {
    Class<?> type = property.valueClass();
    if (type.isAssignableFrom(String.class) || type == Character.class || type == char[].class) {
      return Kind.TEXT;
    }
    if (property.readsItself() || type == byte[].class) {
      return Kind.OTHER;
    }
    if (NumberColumn.reads(type)) {
      return Kind.NUMBER;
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

  /** Returns whether the type reads few texts, so that one which it does read is likely data. */
  boolean isChoosy() {
    return type == UUID.class || !(kind == Kind.TEXT || kind == Kind.NESTED || kind == Kind.OTHER);
  }

  /** Returns what may read a cell from its bytes in place of {@link #value}. */
  @Nullable PlainValue shortcut(CsvFormat format) {
    return !finished || (kind == Kind.DATE && format.datePattern() != null)
        ? null
        : PlainValue.of(type);
  }

  /** Returns whether the property's value is the cell's text. */
  boolean isString() {
    return finished && kind == Kind.TEXT;
  }

  char decimalMark() {
    return numbers == null ? CsvFormat.UNKNOWN : numbers.mark();
  }

  /** Returns a cell's text without the spaces that do not count, or null if it holds no value. */
  private @Nullable String trim(@Nullable String cell) {
    String text = cell == null || kind == Kind.TEXT ? cell : cell.strip();
    if (text != null && (!text.isEmpty() || kind == Kind.TEXT || type == byte[].class)) {
      return text;
    }
    if (property.type().isPrimitive()) {
      throw BadValue.wrong(
          "the cell is empty, and "
              + property.type().getRawClass()
              + " has no null. Declare it as "
              + type.getSimpleName());
    }
    return null;
  }

  /** Returns the value of a property of a {@link PlainClass}. */
  @Nullable Object value(@Nullable String cell) throws IOException {
    if (finished) {
      String text = trim(cell);
      if (text == null) {
        return null;
      }
      Object value = scalar(text);
      if (value != null) {
        return value;
      }
    }
    if (binder == null) {
      binder = Mappers.of(property.owner()).readerFor(property.type());
    }
    try (TokenBuffer tokens = new TokenBuffer(binder, false)) {
      copy(cell, tokens);
      return binder.readValue(tokens.asParser());
    }
  }

  /** Returns null for a text that is left to Jackson, which may know it by an annotation. */
  private @Nullable Object scalar(String text) {
    return switch (kind) {
      case TEXT -> text;
      case NUMBER -> requireNonNull(numbers).read(text);
      case BOOLEAN -> truth(text);
      case DATE -> requireNonNull(dates).read(text, type);
      case ENUM -> {
        EnumNames.Constant constant = requireNonNull(constants).find(text);
        yield constant == null ? null : constant.value();
      }
      case NESTED, OTHER -> null;
    };
  }

  /** Writes a cell as a token, or as several if it holds JSON. */
  void copy(@Nullable String cell, TokenBuffer tokens) throws IOException {
    String text = trim(cell);
    if (text == null) {
      tokens.writeNull();
      return;
    }
    switch (kind) {
      case TEXT, OTHER -> tokens.writeString(text);
      case NUMBER -> write(requireNonNull(numbers).read(text), tokens);
      case BOOLEAN -> tokens.writeBoolean(truth(text));
      case DATE -> tokens.writeEmbeddedObject(scalar(text));
      case ENUM -> {
        EnumNames.Constant constant = requireNonNull(constants).find(text);
        tokens.writeString(constant == null ? text : constant.name());
      }
      case NESTED -> nested(text, tokens);
    }
  }

  private static void write(Number number, TokenBuffer tokens) throws IOException {
    if (number instanceof BigDecimal exact) {
      tokens.writeNumber(exact);
    } else if (number instanceof BigInteger whole) {
      tokens.writeNumber(whole);
    } else if (number instanceof Double wide) {
      tokens.writeNumber(wide.doubleValue());
    } else if (number instanceof Float narrow) {
      tokens.writeNumber(narrow.floatValue());
    } else {
      tokens.writeNumber(number.longValue());
    }
  }

  private static boolean truth(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "true", "t", "yes", "y", "1" -> true;
      case "false", "f", "no", "n", "0" -> false;
      default ->
          throw BadValue.wrong(BadValue.quote(text) + " is not true, false, yes, no, 1 or 0");
    };
  }

  private void nested(String text, TokenBuffer tokens) throws IOException {
    if (!text.startsWith("[") && !text.startsWith("{")) {
      tokens.writeString(text);
      return;
    }
    try (JsonParser parser = new ExactNumbers(json.createParser(text))) {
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
