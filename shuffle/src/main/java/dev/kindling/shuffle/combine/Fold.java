package dev.kindling.shuffle.combine;

import dev.kindling.core.Tuple2;
import dev.kindling.function.Function;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.ShuffleInput;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.PageCursor;
import dev.kindling.objects.codec.Shape;
import dev.kindling.shuffle.group.PagedGroups;
import dev.kindling.util.Casts;
import java.util.Iterator;
import java.util.List;

/**
 * Gives each key once, with its values folded: from a {@link FoldingWriter} shuffle, or in place.
 */
public record Fold<K, V, C>(Aggregator<V, C> aggregator) implements Operator<Tuple2<K, C>> {
  @Override
  public Iterator<Tuple2<K, C>> open(Inputs in) throws Exception {
    Task task = in.task();
    Function<V, C> start = aggregator.start().in(task);
    PagedGroups groups = in.isShuffled(0) ? new PagedGroups(List.of(in.shuffle(0)), task) : null;
    if (groups != null && groups.fill()) {
      return Casts.to(
          groups.entries(
              new PagedFold(
                  groups,
                  Casts.to(start),
                  Casts.to(aggregator.add()),
                  Casts.to(aggregator.merge()),
                  task.cancellation())));
    }
    FoldTable table = FoldTable.create(start, aggregator.add(), aggregator.merge(), task, 0);
    if (groups == null) {
      table.expect(1, false);
      in.push(0, table);
    } else {
      fill(table, groups.giveBack(0), task);
    }
    return Casts.to(table.results());
  }

  @SuppressWarnings("ReferenceEquality") // It only saves looking the loop up again.
  private static void fill(FoldTable table, ShuffleInput pages, Task task) throws Exception {
    PageCursor cursor = new PageCursor(task.codecs());
    Shape shape = null;
    NumberPages numbers = null;
    while (pages.hasNext()) {
      cursor.open(pages.next());
      table.expect(pages.map() + 1, cursor.mark() == MapSideFold.COMBINERS);
      if (cursor.shape() != shape) {
        shape = cursor.shape();
        numbers = NumberPages.of(shape, table, task);
      }
      if (numbers == null) {
        cursor.drain(table, task);
      } else {
        numbers.fold(cursor);
      }
    }
  }
}
