package dev.kindling.io.format;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingException;
import dev.kindling.driver.ApiCall;
import dev.kindling.io.format.CsvRecords.Row;
import dev.kindling.io.text.FileSources;
import dev.kindling.io.text.FileSplit;
import dev.kindling.io.text.Lines;
import dev.kindling.lineage.Action;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.RddVertex;
import dev.kindling.lineage.Splits;
import dev.kindling.lineage.Task;
import dev.kindling.settings.Setting;
import dev.kindling.util.Casts;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Iterators;
import java.io.IOException;
import java.io.Serializable;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * CSV files as a data set. A line break inside quotes looks like the end of a row, so a split
 * cannot tell by itself where its first row begins. Before the first job, a survey reads the splits
 * in parallel, each under both assumptions, and the driver chains the answers from the start of
 * each file. The survey decodes only lines that hold a quote, and so costs a small part of a read.
 */
public final class CsvFiles {
  private CsvFiles() {}

  /** A split with what precedes it: the number of lines, and whether they leave a quote open. */
  private record Piece(FileSplit split, long linesBefore, boolean quoted) implements Serializable {}

  /**
   * A split's number of lines, and whether it ends inside quotes if it begins outside them, or
   * inside.
   */
  private record Finding(long lines, boolean fromOutside, boolean fromInside) {}

  public static <T> RddVertex<T> read(
      ApiCall call, String paths, int minPartitions, CsvFormat format, RowType<T> type) {
    Plan plan = new Plan(call, paths, minPartitions, new Survey(format, type));
    RddVertex<T> vertex =
        call.add(
            RddVertex.Recipe.source(new Reader<>(format, type), plan::list)
                .preparedBy(plan::survey),
            null);
    vertex.setName(paths);
    return vertex;
  }

  private static final class Plan {
    private final ApiCall call;
    private final RddVertex<Finding> findings;
    private final ReentrantLock surveying = new ReentrantLock();
    private final AtomicReference<@Nullable List<Piece>> pieces = new AtomicReference<>();

    Plan(ApiCall call, String paths, int minPartitions, Survey survey) {
      this.call = call;
      this.findings = FileSources.splitting(call, paths, minPartitions, survey);
    }

    /** The list is a view, since jobs read it only after the survey but count it before. */
    Splits list() {
      Splits files = requireNonNull(findings.splits());
      return new Splits(
          new AbstractList<Piece>() {
            @Override
            public Piece get(int index) {
              return requireNonNull(pieces.get(), "The files were not surveyed").get(index);
            }

            @Override
            public int size() {
              return files.each().size();
            }
          },
          files.hosts());
    }

    void survey() {
      try {
        surveying.lockInterruptibly();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new KindlingException(
            "The job was cancelled while it waited for " + call.site() + ".", e);
      }
      try {
        if (pieces.get() == null) {
          pieces.set(chain(Casts.to(requireNonNull(findings.splits()).each())));
        }
      } finally {
        surveying.unlock();
      }
    }

    private List<Piece> chain(List<FileSplit> splits) {
      List<Finding> found =
          splits.stream().anyMatch(split -> split.start() > 0)
              ? call.probe(findings, (Action<Finding>) (in, results) -> in.push(0, results))
              : List.of();
      List<Piece> chained = new ArrayList<>();
      for (FileSplit split : splits) {
        if (split.start() == 0) {
          chained.add(new Piece(split, 0, false));
        } else {
          Piece before = chained.get(chained.size() - 1);
          Finding finding = found.get(chained.size() - 1);
          chained.add(
              new Piece(
                  split,
                  before.linesBefore() + finding.lines(),
                  before.quoted() ? finding.fromInside() : finding.fromOutside()));
        }
      }
      return chained;
    }
  }

  private record Survey(CsvFormat format, RowType<?> type)
      implements FileSources.SplitReader<Finding> {
    @Override
    public Iterator<Finding> read(FileSplit split, Task task) throws IOException {
      long count = 0;
      boolean fromOutside = false;
      boolean fromInside = true;
      // Nothing follows a file's last split, so it need not be read.
      if (split.end() < split.fileLength()) {
        Lines lines = split.lines(task, format.decoding(), Setting.RECORD_SIZE);
        CsvSyntax syntax = null;
        for (long turn = 0; !lines.isWholeFile(); turn++) {
          // Whole buffers are skipped until one has a quote. The next lines then go one by one.
          for (int plain = 1; turn % 1024 == 0 && plain > 0; count += plain) {
            task.cancellation().check();
            plain = lines.skipUnquoted();
          }
          if (!lines.hasNext()) {
            break;
          }
          count++;
          if (format.quotes() == CsvFormat.Quotes.NO || !lines.mayHoldQuote()) {
            lines.skip();
            continue;
          }
          if (syntax == null) {
            syntax = format.syntax(CsvLayout.of(split, format, type.names(), task).delimiter());
          }
          String line = lines.next();
          boolean agreed = fromOutside == fromInside;
          fromOutside = syntax.endsQuoted(line, fromOutside);
          fromInside = agreed ? fromOutside : syntax.endsQuoted(line, fromInside);
        }
      }
      return Iterators.of(new Finding(count, fromOutside, fromInside));
    }
  }

  private record Reader<T>(CsvFormat format, RowType<T> type) implements Operator<T> {
    @Override
    public Iterator<T> open(Inputs in) {
      Piece piece = (Piece) in.split();
      FileSplit split = piece.split();
      try {
        CsvLayout layout = CsvLayout.of(split, format, type.names(), in.task());
        if (layout.columns().isEmpty()) {
          return Collections.emptyIterator();
        }
        CsvWarnings.log(split, format, layout, in.task());
        CsvRecords records =
            new CsvRecords(split, piece.linesBefore(), format, layout.delimiter(), in.task());
        if (piece.quoted()) {
          records.skipOpenRecord();
        }
        return new Rows<>(records, new CsvTable(split, format, layout, in.task()), type);
      } catch (IOException e) {
        throw FileSplit.unreadable(split.path(), e);
      }
    }
  }

  private static final class Rows<T> extends ComputingIterator<T> {
    private final CsvRecords records;
    private final CsvTable table;
    private final RowType.Binder<T> binder;
    private final @Nullable PlainCsv<T> plain;

    Rows(CsvRecords records, CsvTable table, RowType<T> type) {
      RowType.Binding<T> binding = type.bind(table);
      this.records = records;
      this.table = table;
      this.binder = binding.general();
      this.plain =
          binding.plain() != null && PlainCsv.suits(table.layout.delimiter())
              ? new PlainCsv<>(records, table, binding.plain())
              : null;
    }

    @Override
    protected boolean advance() throws IOException {
      T row = plain == null ? null : plain.next();
      return row != null ? emit(row) : advanceInGeneral();
    }

    private boolean advanceInGeneral() throws IOException {
      for (Row row = records.next(); row != null; row = records.next()) {
        if (row.line() > table.layout.skippedLines() && row.width() > 0) {
          try {
            table.requireShape(row);
            return emit(binder.bind(row));
          } catch (CsvTable.BadRow bad) {
            table.skipOrRefuse(row, bad);
          }
        }
      }
      return false;
    }
  }
}
