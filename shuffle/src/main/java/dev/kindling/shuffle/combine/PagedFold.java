package dev.kindling.shuffle.combine;

import dev.kindling.core.Tuple2;
import dev.kindling.function.Function;
import dev.kindling.function.Function2;
import dev.kindling.lineage.Cancellation;
import dev.kindling.shuffle.group.PagedGroups;
import dev.kindling.shuffle.table.EntryIterator;
import dev.kindling.util.Casts;
import org.jspecify.annotations.Nullable;

/**
 * Folds one key after another from {@link PagedGroups}, by the same expression as a {@link
 * FoldTable}. Only one key's combiners exist at a time.
 */
record PagedFold(
    PagedGroups groups,
    Function<Object, Object> start,
    Function2<Object, Object, Object> add,
    Function2<Object, Object, Object> merge,
    Cancellation cancellation)
    implements EntryIterator.Reader<Tuple2<@Nullable Object, Object>> {

  @Override
  public Tuple2<@Nullable Object, Object> read(int id) throws Exception {
    int end = groups.start(0, id + 1);
    int first = groups.start(0, id);
    Object total = null;
    for (int at = first; at < end; ) {
      boolean isFirst = at == first;
      PagedGroups.Origin origin = groups.origin(0, at);
      Object open = Casts.to(groups.value(0, at++));
      if (origin.mark() != MapSideFold.COMBINERS) {
        open = start.call(open);
      }
      while (at < end && groups.origin(0, at).map() == origin.map()) {
        cancellation.check();
        open = add.call(open, Casts.to(groups.value(0, at++)));
      }
      cancellation.check();
      total = isFirst ? open : merge.call(Casts.to(total), open);
    }
    return new Tuple2<>(groups.key(id), total);
  }
}
