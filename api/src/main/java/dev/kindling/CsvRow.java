package dev.kindling;

import com.fasterxml.jackson.annotation.JsonValue;
import dev.kindling.io.format.Names;
import java.io.Serializable;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One row of a CSV file, as text by column name. An empty cell is the empty string. */
public final class CsvRow implements Serializable {
  private static final long serialVersionUID = 1;

  private final String[] columns;
  private final String[] values;

  /** The rows of a file share it. A copy of a row makes its own when it needs one. */
  private transient @Nullable Names names;

  /** Keeps the arrays, so that the rows of a file share their names. */
  CsvRow(Names names, String[] values) {
    this.columns = names.array();
    this.values = values;
    this.names = names;
  }

  private int find(String column) {
    Names index = names;
    if (index == null) {
      // An index would cost more than a search of a few names saves.
      for (int i = 0; i < Math.min(columns.length, 32); i++) {
        if (columns[i].equals(column)) {
          return i;
        }
      }
      index = new Names(columns);
      names = index;
    }
    return index.find(column);
  }

  /**
   * Returns a cell. If no column has exactly this name, case, spaces and punctuation are ignored:
   * {@code firstName} finds {@code First Name}.
   *
   * @throws IllegalArgumentException if the name fits no column, or several
   */
  public String get(String column) {
    int index = find(column);
    if (index < 0) {
      throw new IllegalArgumentException(
          "There is "
              + (index == Names.SEVERAL ? "more than one" : "no")
              + " column like '"
              + column
              + "'. The columns are "
              + columns()
              + ".");
    }
    return values[index];
  }

  /** Returns whether {@link #get} would find the column. */
  public boolean has(String column) {
    return find(column) >= 0;
  }

  /** Returns the names of the columns, in the file's order. */
  public List<String> columns() {
    return List.of(columns);
  }

  /** Returns the cells, in the file's order. */
  public List<String> values() {
    return List.of(values);
  }

  /** Returns a new map of the cells by column, in the file's order. */
  @JsonValue
  public Map<String, String> toMap() {
    Map<String, String> cells = new LinkedHashMap<>();
    for (int i = 0; i < columns.length; i++) {
      cells.put(columns[i], values[i]);
    }
    return cells;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof CsvRow row
        && Arrays.equals(values, row.values)
        && Arrays.equals(columns, row.columns);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(values);
  }

  @Override
  public String toString() {
    return toMap().toString();
  }
}
