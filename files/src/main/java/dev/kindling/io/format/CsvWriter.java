package dev.kindling.io.format;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import dev.kindling.io.Saving;
import dev.kindling.io.Staging;
import dev.kindling.lineage.Task;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.io.IOException;
import java.io.OutputStream;
import java.io.StringWriter;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Writes a header and a row for each record, quoted so that reading needs no option and guesses
 * nothing.
 */
public record CsvWriter<T>(CsvFormat format) implements Staging.PartWriter<T> {
  /** The name of the one column of values that have no fields. */
  static final String SINGLE_COLUMN = "value";

  @Override
  public void write(Staging.Records<T> records, OutputStream out, Task task) throws Exception {
    Part part = new Part(format, Mappers.factory(task.settings()));
    new Saving.TextWriter<String>("")
        .write(lines -> records.push(record -> lines.accept(part.row(record))), out, task);
  }

  @Override
  public String extension() {
    return ".csv";
  }

  /** One part file, whose columns are those of its first record. */
  private static final class Part {
    private final CsvFormat format;
    private final JsonFactory json;
    private final char delimiter;
    private final String lineEnd;
    private final Map<String, Integer> columns = new LinkedHashMap<>();
    private String firstColumn = "";

    Part(CsvFormat format, JsonFactory json) {
      this.format = format;
      this.json = json;
      this.delimiter = format.delimiter() == CsvFormat.UNKNOWN ? ',' : format.delimiter();
      this.lineEnd = format.spreadsheet() ? "\r\n" : "\n";
    }

    String row(@Nullable Object record) throws IOException {
      if (record == null) {
        throw blank();
      }
      Map<String, String> cells = cellsOf(record);
      String header = columns.isEmpty() ? header(record, cells.keySet()) : "";
      String[] row = new String[columns.size()];
      Arrays.fill(row, "");
      cells.forEach(
          (name, cell) -> {
            Integer column = columns.get(name);
            if (column == null) {
              throw new Refusal(
                  "A record has the key "
                      + BadValue.quote(name)
                      + ", which is not among the columns "
                      + Text.clip(columns.keySet().toString(), 400)
                      + " of the first in its partition. Give all records the same keys, or use"
                      + " saveAsJsonFile.");
            }
            row[column] = cell;
          });
      if (Arrays.stream(row).allMatch(String::isEmpty)) {
        row[columnForNoValue(record)] = quote("");
      }
      // A row that equals the header would be taken for a second one.
      if (!row[0].startsWith("\"") && row[0].equals(firstColumn)) {
        row[0] = quote(row[0]);
      }
      return header + line(row);
    }

    private String line(String... cells) {
      String line = String.join(String.valueOf(delimiter), cells);
      if (!format.syntax(delimiter).isComment(line)) {
        return line + lineEnd;
      }
      // An empty first cell would become the empty string.
      if (format.quotes() == CsvFormat.Quotes.NO || cells[0].isEmpty()) {
        throw new Refusal(
            "The row "
                + BadValue.quote(line)
                + " would be read back as a comment. Save it without CsvOptions.withComments.");
      }
      return quote(cells[0]) + line.substring(cells[0].length()) + lineEnd;
    }

    private String header(Object record, Set<String> present) throws IOException {
      // A field that @JsonInclude leaves out of the first record still needs its column.
      Mappers.of(record.getClass())
          .getSerializerProviderInstance()
          .findValueSerializer(record.getClass())
          .properties()
          .forEachRemaining(
              property -> {
                if (!(property
                        instanceof com.fasterxml.jackson.databind.ser.BeanPropertyWriter writer
                    && (writer.isUnwrapping()
                        || writer instanceof com.fasterxml.jackson.databind.ser.AnyGetterWriter))) {
                  columns.put(property.getName(), columns.size());
                }
              });
      present.forEach(name -> columns.putIfAbsent(name, columns.size()));
      if (columns.isEmpty()) {
        throw blank();
      }
      List<String> names =
          columns.keySet().stream()
              .map(
                  name ->
                      CsvHeader.looksLikeData(name) || name.matches("(?is)(#|sep=).*")
                          ? quote(format.guard(name))
                          : text(name))
              .toList();
      firstColumn = format.guard(columns.keySet().iterator().next());
      return (format.spreadsheet() ? "\uFEFF" : "") + line(names.toArray(String[]::new));
    }

    private static List<Property> properties(Object record) {
      try {
        return Property.allOf(record.getClass());
      } catch (JsonMappingException cannotBeRead) {
        return List.of();
      }
    }

    /**
     * A row of nulls would be a blank one, unless it has a column in which quotes around nothing
     * are null too.
     */
    private int columnForNoValue(Object record) {
      return properties(record).stream()
          .filter(property -> !Cell.isText(property))
          .map(property -> columns.get(property.name()))
          .filter(Objects::nonNull)
          .findFirst()
          .orElseThrow(Part::blank);
    }

    private static Refusal blank() {
      return new Refusal(
          "A record is null or holds only nulls, and in CSV that is a blank row, which is not read"
              + " back. Filter it out, or use saveAsJsonFile.");
    }

    private Map<String, String> cellsOf(Object record) throws IOException {
      Map<String, String> cells = new LinkedHashMap<>();
      try (TokenBuffer tokens = new TokenBuffer(null, false)) {
        JsonWriter.writeValue(record, tokens);
        JsonParser parser = tokens.asParser();
        if (parser.nextToken() != JsonToken.START_OBJECT) {
          return Map.of(SINGLE_COLUMN, cell(parser));
        }
        for (String name = parser.nextFieldName(); name != null; name = parser.nextFieldName()) {
          parser.nextToken();
          cells.put(name, cell(parser));
        }
      }
      return cells;
    }

    private String cell(JsonParser parser) throws IOException {
      JsonToken token = parser.currentToken();
      if (token.isStructStart()) {
        StringWriter nested = new StringWriter();
        try (JsonGenerator generator = json.createGenerator(nested)) {
          generator.copyCurrentStructure(parser);
        }
        return quote(nested.toString());
      }
      if (token == JsonToken.VALUE_EMBEDDED_OBJECT) {
        return text(
            parser.getEmbeddedObject() instanceof byte[] bytes
                ? Base64.getEncoder().encodeToString(bytes)
                : String.valueOf(parser.getEmbeddedObject()));
      }
      return token == JsonToken.VALUE_NULL
          ? ""
          : token.isNumeric() ? number(parser.getText()) : text(parser.getText());
    }

    private String number(String plain) {
      // Between semicolons 1.234 could be a thousand and more, and with an exponent it cannot.
      boolean open =
          (format.decimalSeparator() == ',' || delimiter != ',') && Numbers.isAmbiguous(plain);
      String spelled = format.decimalSeparator() == ',' ? plain.replace('.', ',') : plain;
      String cell =
          open && format.decimalSeparator() == CsvFormat.UNKNOWN
              ? new BigDecimal(plain).unscaledValue() + "E-3"
              : spelled;
      return cell.indexOf(delimiter) >= 0
              || cell.indexOf(',') >= 0
              || format.nullValues().contains(cell)
          ? quote(cell)
          : cell;
    }

    private String text(String value) {
      String text = format.guard(value);
      boolean plain =
          !text.isEmpty()
              && text.strip().length() == text.length()
              && !format.nullValues().contains(text);
      for (int i = 0; plain && i < text.length(); i++) {
        char next = text.charAt(i);
        plain =
            next >= ' '
                && next != delimiter
                && next != '"'
                && next != '\uFEFF'
                && CsvFormat.DELIMITERS.indexOf(next) < 0;
      }
      return plain ? text : quote(text);
    }

    private String quote(String text) {
      if (format.quotes() == CsvFormat.Quotes.NO) {
        if (text.isBlank()
            || format.nullValues().contains(text)
            || text.chars().anyMatch(next -> next == delimiter || next == '\r' || next == '\n')) {
          throw new Refusal(
              "The value "
                  + BadValue.quote(text)
                  + " would not be read back without quotes. Save it without"
                  + " CsvOptions.withoutQuotes.");
        }
        return text;
      }
      return '"' + text.replace("\"", "\"\"") + '"';
    }
  }
}
