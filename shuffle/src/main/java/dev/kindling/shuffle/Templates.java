package dev.kindling.shuffle;

import dev.kindling.core.Tuple2;
import dev.kindling.fuse.Specializer;
import dev.kindling.lineage.Sink;
import java.lang.invoke.MethodHandles;

/** The classes of this package that each pipeline gets a copy of. */
final class Templates {
  static final Specializer.Template<Router> ROUTING = of(RoutingSink.class);
  static final Specializer.Template<MapSideFold> MAP_SIDE_FOLD = of(MapSideFoldSink.class);
  static final Specializer.Template<FoldTable> FOLD = of(FoldSink.class);
  static final Specializer.Template<Sink<Tuple2<Object, Object>>> GROUP = of(GroupSink.class);
  static final Specializer.Template<Sink<Tuple2<Object, Object>>> PROBE = of(ProbeSink.class);

  static final Specializer.Template<NumberPages> NUMBER_PAGES = of(NumberPageLoop.class);

  static final Specializer.Template<PairBatch> PAIR_BATCH = of(PairBatchLoop.class);

  private Templates() {}

  private static <T> Specializer.Template<T> of(Class<?> type) {
    return new Specializer.Template<>(MethodHandles.lookup(), type);
  }
}
