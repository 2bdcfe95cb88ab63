package dev.kindling.ui;

import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.core.HashPartitioner;
import dev.kindling.core.Tuple2;
import java.io.File;
import java.io.IOException;

/** A small program with a cache, a join and a sort, whose worker can be made to die. */
final class Orders {
  private final PairRDD<Long, Long> totals;
  private final PairRDD<Long, String> names;

  Orders(KindlingContext context) {
    totals =
        context
            .range(0, 400_000, 1, 12)
            .map(id -> slowly(id, 4000))
            .mapToPair(id -> new Tuple2<>(id % 5000, id % 97))
            .reduceByKey(Long::sum, 8);
    names =
        context
            .range(0, 5000, 1, 4)
            .mapToPair(id -> new Tuple2<>(id, "customer " + id))
            .partitionBy(new HashPartitioner(8))
            .setName("customers")
            .cache();
  }

  long loadNames() {
    return names.count();
  }

  /** The first task to reach the marker's partition ends its worker's JVM. */
  long report(String marker) {
    return totals
        .join(names)
        .map(row -> dieOnce(slowly(row._1(), 51), marker, row._2()))
        .mapToPair(row -> new Tuple2<>(row._1() % 100, 1L))
        .reduceByKey(Long::sum, 6)
        .values()
        .map(count -> slowly(count, 1))
        .reduce(Long::sum);
  }

  /** Gives the timeline something to draw. */
  private static long slowly(long value, int every) throws InterruptedException {
    if (value % every == 0) {
      Thread.sleep(25);
    }
    return value;
  }

  private static <T> T dieOnce(long key, String marker, T row) throws IOException {
    if (key == 4997 && new File(marker).createNewFile()) {
      Runtime.getRuntime().halt(1);
    }
    return row;
  }
}
