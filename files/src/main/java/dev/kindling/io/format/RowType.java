package dev.kindling.io.format;

import static java.util.Objects.requireNonNull;

import dev.kindling.function.Function2;
import dev.kindling.io.format.CsvRecords.Row;
import dev.kindling.util.Failures;
import java.io.IOException;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the rows of a CSV file become. */
public abstract class RowType<T> implements Serializable {
  private static final long serialVersionUID = 1;

  /** Turns the rows of one file into values, or throws {@link CsvTable.BadRow}. */
  interface Binder<T> {
    T bind(Row row) throws IOException;
  }

  /** How rows are made: in general, and from their bytes if the type allows that. */
  record Binding<T>(Binder<T> general, PlainCsv.@Nullable Target<T> plain) {}

  RowType() {}

  /** Returns the names that the header is known to have. */
  abstract List<String> names();

  abstract Binding<T> bind(CsvTable table);

  /**
   * Makes rows of the columns' names and their text, in which an empty cell is the empty string.
   */
  public static <T> RowType<T> ofText(Function2<Names, String[], T> maker) {
    return new OfText<>(maker);
  }

  /** Makes records, beans or maps, or single values from a file of one column. */
  public static <T> RowType<T> of(Class<T> type) {
    return new TypedRows<>(requireNonNull(type));
  }

  private static final class OfText<T> extends RowType<T> {
    private static final long serialVersionUID = 1;
    private final Function2<Names, String[], T> maker;

    OfText(Function2<Names, String[], T> maker) {
      this.maker = maker;
    }

    @Override
    List<String> names() {
      return List.of();
    }

    @Override
    Binding<T> bind(CsvTable table) {
      table.requireUnique(column -> true);
      int width = table.columns.length;
      return new Binding<>(
          row -> make(table, column -> table.text(row, column)),
          new PlainCsv.Target<>(
              new Cell[width],
              IntStream.range(0, width).toArray(),
              cells -> make(table, column -> (String) cells[column])));
    }

    private T make(CsvTable table, IntFunction<@Nullable String> cells) {
      String[] values = new String[table.columns.length];
      for (int i = 0; i < values.length; i++) {
        values[i] = Objects.requireNonNullElse(cells.apply(i), "");
      }
      try {
        return maker.call(table.names, values);
      } catch (Exception e) {
        throw Failures.sneak(e);
      }
    }
  }
}
