package dev.kindling.shuffle.sort;

import dev.kindling.core.Tuple2;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.lineage.Reservation;
import dev.kindling.lineage.ShuffleInput;
import dev.kindling.lineage.Task;
import dev.kindling.objects.codec.PageCursor;
import dev.kindling.shuffle.spill.SortedRuns;
import dev.kindling.util.Casts;
import java.util.Comparator;
import java.util.Iterator;

/** Sorts a partition of a shuffle by key. Pairs with equal keys keep the order they arrived in. */
public record Sort<K, V>(Comparator<K> order) implements Operator<Tuple2<K, V>> {
  @Override
  public Iterator<Tuple2<K, V>> open(Inputs in) {
    Task task = in.task();
    Reservation memory = task.scratch().reserve();
    PageCursor cursor = new PageCursor(task.codecs());
    SortBuffer buffer = new SortBuffer(Casts.to(order), cursor, task);
    SortedRuns<Tuple2<K, V>> runs = null;
    for (ShuffleInput pages = in.shuffle(0); pages.hasNext(); ) {
      buffer.add(pages.next());
      if (buffer.isFull() || !memory.resize(buffer.weight())) {
        if (runs == null) {
          runs = new SortedRuns<>(task, (left, right) -> order.compare(left._1, right._1));
        }
        runs.add(buffer.sorted(memory::close));
        buffer = new SortBuffer(Casts.to(order), cursor, task);
      }
    }
    Iterator<Tuple2<K, V>> last = buffer.sorted(memory::close);
    return runs == null ? last : runs.merge(last);
  }
}
