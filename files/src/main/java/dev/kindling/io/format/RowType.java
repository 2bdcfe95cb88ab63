package dev.kindling.io.format;

import static java.util.Objects.requireNonNull;

import dev.kindling.function.Function2;
import dev.kindling.io.format.CsvRecords.Row;
import dev.kindling.util.Failures;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;

/** What the rows of a CSV file become. */
public abstract class RowType<T> implements Serializable {
  private static final long serialVersionUID = 1;

  /** Turns the rows of one file into values, or throws {@link CsvTable.BadRow}. */
  interface Binder<T> {
    T bind(Row row) throws IOException;
  }

  RowType() {}

  /** Returns the names that the header is known to have. */
  abstract List<String> names();

  abstract Binder<T> binder(CsvTable table);

  /**
   * Makes rows of the columns' names and their text, in which an empty cell is the empty string.
   */
  public static <T> RowType<T> ofText(Function2<String[], String[], T> maker) {
    return new OfText<>(maker);
  }

  /** Makes records, beans or maps, or single values from a file of one column. */
  public static <T> RowType<T> of(Class<T> type) {
    return new TypedRows<>(requireNonNull(type));
  }

  private static final class OfText<T> extends RowType<T> {
    private static final long serialVersionUID = 1;
    private final Function2<String[], String[], T> maker;

    OfText(Function2<String[], String[], T> maker) {
      this.maker = maker;
    }

    @Override
    List<String> names() {
      return List.of();
    }

    @Override
    Binder<T> binder(CsvTable table) {
      IntStream.range(0, table.columns.length).forEach(table::requireUnique);
      return row -> {
        String[] values = new String[table.columns.length];
        for (int i = 0; i < values.length; i++) {
          values[i] = Objects.requireNonNullElse(table.text(row, i), "");
        }
        try {
          return maker.call(table.columns, values);
        } catch (Exception e) {
          throw Failures.sneak(e);
        }
      };
    }
  }
}
