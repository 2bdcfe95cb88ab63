package dev.kindling.io.format;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.PropertyName;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.deser.BeanDeserializerBase;
import com.fasterxml.jackson.databind.deser.DefaultDeserializationContext;
import com.fasterxml.jackson.databind.exc.InvalidDefinitionException;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import dev.kindling.util.Failures;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Rows as a program's own type. Cells are read here, and Jackson builds the object, so its
 * annotations apply.
 */
final class TypedRows<T> extends RowType<T> {
  private static final long serialVersionUID = 1;

  /**
   * A part of the type that a column fills. One with a format or a reader of its own gets the text
   * as it is.
   */
  record Property(String name, List<String> aliases, JavaType type, boolean readsItself) {
    boolean isOptional() {
      return type.hasRawClass(java.util.Optional.class)
          || type.hasRawClass(dev.kindling.core.Optional.class);
    }
  }

  private final Class<T> type;

  TypedRows(Class<T> type) {
    this.type = type;
  }

  /** Returns the properties of a record or a bean, or none for any other type. */
  static List<Property> propertiesOf(Class<?> type) throws JsonMappingException {
    ObjectMapper mapper = Mappers.of(type);
    DeserializationConfig config = mapper.getDeserializationConfig();
    JsonDeserializer<?> reader =
        ((DefaultDeserializationContext) mapper.getDeserializationContext())
            .createDummyInstance(config)
            .findRootValueDeserializer(mapper.constructType(type));
    List<Property> properties = new ArrayList<>();
    if (reader instanceof BeanDeserializerBase bean
        && !bean.getValueInstantiator().canCreateUsingDelegate()) {
      bean.properties()
          .forEachRemaining(
              property ->
                  properties.add(
                      new Property(
                          property.getName(),
                          property.findAliases(config).stream()
                              .map(PropertyName::getSimpleName)
                              .toList(),
                          property.getType(),
                          property.getAnnotation(JsonFormat.class) != null
                              || property.getAnnotation(JsonDeserialize.class) != null)));
    }
    return properties;
  }

  private List<Property> properties() {
    try {
      return propertiesOf(type);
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
    return properties().stream().map(Property::name).toList();
  }

  @Override
  Binder<T> binder(CsvTable table) {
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
                table.columns[i],
                List.of(),
                mapper.constructType(single ? type : String.class),
                false));
      }
    }
    for (Property property : properties) {
      place(property, table, byColumn);
    }
    byColumn.keySet().forEach(table::requireUnique);
    List<Cell> cells = Cell.forColumns(byColumn, table);
    ObjectReader builder = mapper.readerFor(type);
    return row -> {
      try (TokenBuffer tokens = new TokenBuffer(mapper, false)) {
        if (single) {
          cells.get(0).copy(row, tokens);
        } else {
          tokens.writeStartObject();
          for (Cell cell : cells) {
            tokens.writeFieldName(cell.name());
            cell.copy(row, tokens);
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
                .filter(cell -> single || cell.name().equals(field))
                .mapToInt(Cell::column)
                .findFirst()
                .orElse(-1),
            Mappers.describe(e),
            value == null || !value.isAmbiguous());
      }
    };
  }

  private void place(Property property, CsvTable table, Map<Integer, Property> byColumn) {
    int column =
        Stream.concat(Stream.of(property.name()), property.aliases().stream())
            .mapToInt(name -> Names.find(table.columns, name))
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
