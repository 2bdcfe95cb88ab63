package dev.kindling.shuffle.join;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.shuffle.group.GroupTable;
import dev.kindling.shuffle.group.GroupedValues;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Iterators;
import java.util.BitSet;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The hashed side of one partition of a {@link Join}, ready to be looked up. */
final class JoinProbe {
  final GroupTable table;
  final boolean keepStreamed;
  final boolean keepHashed;
  final BitSet matched = new BitSet();
  private final boolean hashedIsLeft;

  JoinProbe(GroupTable table, boolean hashedIsLeft, boolean keepStreamed, boolean keepHashed) {
    this.table = table;
    this.hashedIsLeft = hashedIsLeft;
    this.keepStreamed = keepStreamed;
    this.keepHashed = keepHashed;
  }

  int streamedInput() {
    return hashedIsLeft ? 1 : 0;
  }

  /** Makes a result. A side that is absent is null, which only an optional side can be. */
  Object joined(@Nullable Object key, @Nullable Object streamed, @Nullable Object hashed) {
    Object one = keepHashed ? Optional.ofNullable(streamed) : streamed;
    Object other = keepStreamed ? Optional.ofNullable(hashed) : hashed;
    return new Tuple2<>(key, new Tuple2<>(hashedIsLeft ? other : one, hashedIsLeft ? one : other));
  }

  /** Joins lazily, whether or not the table has spilled. */
  Iterator<Object> join(Iterator<Tuple2<Object, Object>> streamed) throws Exception {
    if (table.spill != null) {
      return Iterators.flatMap(
          table.spill.matches(streamed, keepStreamed, keepHashed),
          match -> results(match.key(), match.probe(), match.groups().get(0)));
    }
    GroupedValues side = table.sides[0];
    Iterator<Object> probed =
        new ComputingIterator<>() {
          private @Nullable Tuple2<Object, Object> pair;
          private int next;
          private int end;

          @Override
          protected boolean advance() {
            while (pair == null || next == end) {
              if (!streamed.hasNext()) {
                return false;
              }
              table.task.cancellation().check();
              pair = streamed.next();
              int id = table.index.find(pair._1);
              if (id >= 0) {
                matched.set(id);
                next = side.starts[id];
                end = side.starts[id + 1];
              } else if (keepStreamed) {
                return emit(joined(pair._1, pair._2, null));
              }
            }
            return emit(joined(pair._1, pair._2, side.values.get(next++)));
          }
        };
    return Iterators.concat(probed, unmatched());
  }

  private Iterator<Object> results(
      @Nullable Object key, @Nullable Object streamed, List<Object> hashed) {
    return hashed.isEmpty()
        ? Iterators.of(joined(key, streamed, null))
        : Iterators.map(hashed.iterator(), value -> joined(key, streamed, value));
  }

  /** Returns the hashed pairs that found no partner, if they are kept, and then frees the table. */
  Iterator<Object> unmatched() {
    Iterator<Integer> ids = IntStream.range(0, keepHashed ? table.index.size() : 0).iterator();
    return Iterators.atEnd(
        Iterators.flatMap(
            ids,
            id ->
                matched.get(id)
                    ? Collections.emptyIterator()
                    : results(table.index.keys().get(id), null, table.sides[0].group(id))),
        table::clear);
  }
}
