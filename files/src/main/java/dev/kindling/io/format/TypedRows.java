package dev.kindling.io.format;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.exc.InvalidDefinitionException;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import dev.kindling.util.Failures;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Rows as a program's own type. Cells are read here, and Jackson builds the object, so its
 * annotations apply.
 */
final class TypedRows<T> extends RowType<T> {
  private static final long serialVersionUID = 1;

  private final Class<T> type;

  TypedRows(Class<T> type) {
    this.type = type;
  }

  private List<Property> properties() {
    try {
      return Property.allOf(type);
    } catch (JsonMappingException e) {
      throw unusable(e);
    }
  }

  private Refusal unusable(JsonMappingException cause) {
    return new Refusal(
        "Rows cannot become "
            + type.getName()
            + ": "
            + Mappers.describe(cause)
            + ". Use a record, or a class with a constructor that takes nothing.",
        cause);
  }

  @Override
  List<String> names() {
    return properties().stream().flatMap(property -> property.spellings().stream()).toList();
  }

  @Override
  Binding<T> bind(CsvTable table) {
    ObjectMapper mapper = Mappers.of(type);
    List<Property> properties = properties();
    boolean single =
        properties.isEmpty() && !Map.class.isAssignableFrom(type) && type != Object.class;
    if (single && table.columns.length != 1) {
      throw table.badHeader(
          -1,
          "a "
              + type.getSimpleName()
              + " holds one column, but there are "
              + table.columns.length
              + ". Read the rows into a record, a bean or a Map.");
    }
    Map<Integer, Property> byColumn = new TreeMap<>();
    if (properties.isEmpty()) {
      for (int i = 0; i < table.columns.length; i++) {
        byColumn.put(
            i,
            new Property(
                type,
                table.columns[i],
                List.of(),
                mapper.constructType(single ? type : String.class),
                false));
      }
    }
    for (Property property : properties) {
      place(property, table, byColumn);
    }
    table.requireUnique(byColumn::containsKey);
    List<Cell> cells = Cell.forColumns(byColumn, table);
    if (single) {
      requireNoValue(cells.get(0), table);
    }
    return new Binding<>(binder(cells, single, table), plain(cells, table));
  }

  /** A single value has no name to look for, so its first row could pass for the header. */
  private void requireNoValue(Cell cell, CsvTable table) {
    CsvRecords.Row header = table.layout.header();
    if (header == null
        || table.format.headerLine() > 0
        || !cell.isChoosy()
        || header.cells().get(0).equals(CsvWriter.SINGLE_COLUMN)) {
      return;
    }
    try {
      cell.value(header.cells().get(0));
    } catch (BadValue | IOException isAName) {
      return;
    }
    throw table.badHeader(
        0,
        "this is a "
            + type.getSimpleName()
            + ", and so hardly a column's name. Give the header's line with"
            + " CsvOptions.withHeaderLine, or name the column of a file without one with"
            + " CsvOptions.withColumns.");
  }

  private PlainCsv.@Nullable Target<T> plain(List<Cell> cells, CsvTable table) {
    PlainClass plain = PlainClass.of(type);
    if (plain == null) {
      return null;
    }
    Map<String, Integer> slotsByName = new HashMap<>();
    plain.properties.forEach(property -> slotsByName.put(property.name(), slotsByName.size()));
    Cell[] byColumn = new Cell[table.columns.length];
    int[] slots = new int[byColumn.length];
    Arrays.fill(slots, -1);
    for (Cell cell : cells) {
      byColumn[cell.column] = cell;
      slots[cell.column] = requireNonNull(slotsByName.get(cell.property.name()));
    }
    int[] order = cells.stream().mapToInt(cell -> slots[cell.column]).toArray();
    // What an optional field without a column holds is for Jackson to say.
    return order.length < plain.properties.size()
        ? null
        : new PlainCsv.Target<>(
            byColumn, slots, values -> type.cast(plain.make(values, order, order.length)));
  }

  private static void copy(Cell cell, CsvRecords.Row row, CsvTable table, TokenBuffer tokens)
      throws IOException {
    try {
      cell.copy(table.text(row, cell.column), tokens);
    } catch (BadValue e) {
      throw new CsvTable.BadRow(cell.column, String.valueOf(e.getMessage()), !e.isAmbiguous());
    }
  }

  private Binder<T> binder(List<Cell> cells, boolean single, CsvTable table) {
    ObjectMapper mapper = Mappers.of(type);
    ObjectReader builder = mapper.readerFor(type);
    return row -> {
      try (TokenBuffer tokens = new TokenBuffer(mapper, false)) {
        if (single) {
          copy(cells.get(0), row, table, tokens);
        } else {
          tokens.writeStartObject();
          for (Cell cell : cells) {
            tokens.writeFieldName(cell.property.name());
            copy(cell, row, table, tokens);
          }
          tokens.writeEndObject();
        }
        return builder.readValue(tokens.asParser());
      } catch (InvalidDefinitionException e) {
        throw unusable(e);
      } catch (JsonProcessingException e) {
        String field =
            e instanceof JsonMappingException mapping && !mapping.getPath().isEmpty()
                ? mapping.getPath().get(0).getFieldName()
                : null;
        BadValue value = Failures.find(e, BadValue.class);
        throw new CsvTable.BadRow(
            cells.stream()
                .filter(cell -> single || cell.property.name().equals(field))
                .mapToInt(cell -> cell.column)
                .findFirst()
                .orElse(-1),
            Mappers.describe(e),
            value == null || !value.isAmbiguous());
      }
    };
  }

  private void place(Property property, CsvTable table, Map<Integer, Property> byColumn) {
    int column =
        property.spellings().stream()
            .mapToInt(table.names::find)
            .filter(index -> index != Names.NONE)
            .findFirst()
            .orElse(Names.NONE);
    if (column == Names.NONE && property.isOptional()) {
      return;
    }
    if (column < 0 || byColumn.put(column, property) != null) {
      throw table.badHeader(
          -1,
          (column == Names.NONE ? "no" : "no single")
              + " column is named like "
              + type.getSimpleName()
              + "."
              + property.name()
              + ". The columns are "
              + Text.clip(table.layout.columns().toString(), 400)
              + ". Name the field's column with @JsonProperty, or set CsvOptions.withHeaderLine,"
              + " withDelimiter or withColumns.");
    }
  }
}
