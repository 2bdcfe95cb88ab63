package dev.kindling.shuffle.combine;

import dev.kindling.core.Tuple2;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.ShuffleInput;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.PageCursor;
import dev.kindling.objects.codec.Shape;
import dev.kindling.util.Casts;
import java.util.HashMap;
import java.util.Iterator;
import java.util.Map;

/**
 * Gives each key once, with its values folded: from a {@link FoldingWriter} shuffle, or in place.
 */
public record Fold<K, V, C>(Aggregator<V, C> aggregator) implements Operator<Tuple2<K, C>> {
  @Override
  public Iterator<Tuple2<K, C>> open(Inputs in) throws Exception {
    Task task = in.task();
    FoldTable table =
        FoldTable.create(
            aggregator.start().in(task), aggregator.add(), aggregator.merge(), task, 0);
    if (in.isShuffled(0)) {
      ShuffleInput pages = in.shuffle(0);
      PageCursor cursor = new PageCursor(task.codecs());
      Map<Shape, java.util.Optional<NumberPages>> shortcuts = new HashMap<>();
      while (pages.hasNext()) {
        cursor.open(pages.next());
        table.expect(pages.map() + 1, cursor.mark() == MapSideFold.COMBINERS);
        NumberPages numbers =
            shortcuts
                .computeIfAbsent(
                    cursor.shape(),
                    shape -> java.util.Optional.ofNullable(NumberPages.of(shape, table, task)))
                .orElse(null);
        if (numbers == null) {
          cursor.drain(table, task);
        } else {
          numbers.fold(cursor);
        }
      }
    } else {
      table.expect(1, false);
      in.push(0, table);
    }
    return Casts.to(table.results());
  }
}
