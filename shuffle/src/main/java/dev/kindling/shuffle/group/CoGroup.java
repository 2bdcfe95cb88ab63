package dev.kindling.shuffle.group;

import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import dev.kindling.shuffle.table.EntryIterator;
import dev.kindling.util.Casts;
import dev.kindling.util.Iterators;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives each key once, with its values from each dependency: as one list if there is one
 * dependency, and otherwise as a tuple of lists.
 */
public record CoGroup<K, G>() implements Operator<Tuple2<K, G>> {
  @Override
  public Iterator<Tuple2<K, G>> open(Inputs in) throws Exception {
    int inputs = in.dependencies();
    PagedGroups paged =
        IntStream.range(0, inputs).allMatch(in::isShuffled)
            ? new PagedGroups(IntStream.range(0, inputs).mapToObj(in::shuffle).toList(), in.task())
            : null;
    if (paged != null && paged.fill()) {
      return paged.entries(id -> result(paged.key(id), paged.groups(id)));
    }
    GroupTable table = new GroupTable(inputs, in.task());
    for (int input = 0; input < inputs; input++) {
      if (paged == null) {
        table.fill(input, in, input);
      } else {
        table.fill(input, paged.giveBack(input));
      }
    }
    if (table.spill != null) {
      return Iterators.map(
          table.spill.matches(Collections.emptyIterator(), false, true),
          match -> result(match.key(), match.groups()));
    }
    table.arrange();
    return new EntryIterator<>(
        table.index.size(),
        id -> result(table.index.keys().get(id), table.groups(id)),
        table::clear);
  }

  private Tuple2<K, G> result(@Nullable Object key, List<List<Object>> groups) {
    Object packed =
        switch (groups.size()) {
          case 1 -> groups.get(0);
          case 2 -> new Tuple2<>(groups.get(0), groups.get(1));
          case 3 -> new Tuple3<>(groups.get(0), groups.get(1), groups.get(2));
          default -> new Tuple4<>(groups.get(0), groups.get(1), groups.get(2), groups.get(3));
        };
    return new Tuple2<>(Casts.to(key), Casts.to(packed));
  }
}
