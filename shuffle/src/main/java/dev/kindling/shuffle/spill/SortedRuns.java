package dev.kindling.shuffle.spill;

import dev.kindling.lineage.Spool;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.RecordReader;
import dev.kindling.objects.codec.RecordWriter;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Iterators;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;

/** Sorted runs of records in one spill file, and their stable merge. */
public final class SortedRuns<T> {
  /** The most runs that are read at once, each holding one page. */
  public static final int WIDTH = 64;

  private static final long LEAST_ROOM = 1 << 20;

  private final Task task;
  private final Comparator<? super T> order;
  private Spool spool;
  private int count;
  private int largestPage = 1;

  public SortedRuns(Task task, Comparator<? super T> order) {
    this.task = task;
    this.order = order;
    this.spool = task.scratch().spill();
  }

  /** Writes a run. Among equal records, those of earlier runs come first. */
  public void add(Iterator<T> sorted) {
    Spool target = spool;
    int section = count++;
    RecordWriter writer =
        new RecordWriter(
            task.codecs(),
            (ignored, page) -> {
              largestPage = Math.max(largestPage, page.length);
              target.append(section, page);
            },
            1,
            task.scratch().pageSize(WIDTH));
    while (sorted.hasNext()) {
      task.cancellation().check();
      writer.write(0, sorted.next());
    }
    writer.flush();
  }

  /** Merges the runs, and after them one that was not written. The file is deleted at the end. */
  public Iterator<T> merge(Iterator<T> last) {
    // An open run holds a page and a decoded record, so large records call for a narrower merge.
    long room = Math.max(LEAST_ROOM, task.scratch().share() / 2);
    int width = (int) Math.max(2, Math.min(WIDTH, room / (2L * largestPage)));
    while (count > width) {
      Spool narrow = spool;
      int runs = count;
      spool = task.scratch().spill();
      count = 0;
      for (int first = 0; first < runs; first += width) {
        add(new Merge<>(read(narrow, first, Math.min(runs, first + width)), order));
      }
      narrow.close();
    }
    List<Iterator<T>> all = read(spool, 0, count);
    all.add(last);
    return Iterators.atEnd(new Merge<>(all, order), spool::close);
  }

  private List<Iterator<T>> read(Spool from, int first, int end) {
    List<Iterator<T>> runs = new ArrayList<>();
    for (int run = first; run < end; run++) {
      runs.add(new RecordReader<>(from.read(run), task.codecs()));
    }
    return runs;
  }

  /** A binary heap of the runs' first records. */
  private static final class Merge<T> extends ComputingIterator<T> {
    private static final class Head<T> {
      final Iterator<T> rest;
      final int run;
      T record;

      Head(Iterator<T> records, int run) {
        this.rest = records;
        this.run = run;
        this.record = records.next();
      }
    }

    private final Comparator<? super T> order;
    private final List<Head<T>> heap = new ArrayList<>();

    Merge(List<Iterator<T>> runs, Comparator<? super T> order) {
      this.order = order;
      for (int run = 0; run < runs.size(); run++) {
        if (runs.get(run).hasNext()) {
          heap.add(new Head<>(runs.get(run), run));
        }
      }
      heap.sort(this::compare);
    }

    private int compare(Head<T> left, Head<T> right) {
      int byRecord = order.compare(left.record, right.record);
      return byRecord != 0 ? byRecord : left.run - right.run;
    }

    @Override
    protected boolean advance() {
      if (heap.isEmpty()) {
        return false;
      }
      Head<T> top = heap.get(0);
      T least = top.record;
      if (top.rest.hasNext()) {
        top.record = top.rest.next();
      } else {
        top = heap.remove(heap.size() - 1);
      }
      if (!heap.isEmpty()) {
        sink(top);
      }
      return emit(least);
    }

    private void sink(Head<T> head) {
      int at = 0;
      for (int child = 1; child < heap.size(); child = 2 * at + 1) {
        if (child + 1 < heap.size() && compare(heap.get(child + 1), heap.get(child)) < 0) {
          child++;
        }
        if (compare(head, heap.get(child)) < 0) {
          break;
        }
        heap.set(at, heap.get(child));
        at = child;
      }
      heap.set(at, head);
    }
  }
}
