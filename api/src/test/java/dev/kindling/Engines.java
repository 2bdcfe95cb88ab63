package dev.kindling;

import static org.awaitility.Awaitility.await;

import dev.kindling.core.Tuple2;
import dev.kindling.driver.EmbeddedBackend;
import dev.kindling.executor.Node;
import dev.kindling.storage.BlockStore;
import dev.kindling.util.Iterators;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;

/** Starts embedded contexts for tests, and looks inside them. */
final class Engines {
  static final Duration PATIENCE = Duration.ofSeconds(90);

  /** A budget in which a table holds a few dozen records. */
  static final String TINY_BUDGET = "memory.budget=16k";

  private Engines() {}

  /** Each setting is written {@code name=value}, without the prefix {@code kindling.}. */
  static KindlingContext start(String master, String... settings) {
    KindlingConf conf = new KindlingConf().setMaster(master);
    for (String setting : settings) {
      int equals = setting.indexOf('=');
      conf.set("kindling." + setting.substring(0, equals), setting.substring(equals + 1));
    }
    return new KindlingContext(conf);
  }

  static Node node(KindlingContext context) {
    return ((EmbeddedBackend) context.driver().backend()).node();
  }

  static BlockStore store(KindlingContext context) {
    return node(context).store();
  }

  static List<Integer> numbers(int count) {
    return IntStream.range(0, count).boxed().toList();
  }

  static <K, V> Tuple2<K, V> pair(K key, V value) {
    return new Tuple2<>(key, value);
  }

  static <T> List<T> list(Iterable<T> elements) {
    return Iterators.toList(elements.iterator());
  }

  /** Counts the shuffles in an RDD's lineage. */
  static long shuffles(RDDActions<?> rdd) {
    return rdd.dependencies().stream()
        .mapToLong(on -> (on.isShuffle() ? 1 : 0) + shuffles(on.rdd()))
        .sum();
  }

  static void eventually(Callable<Boolean> condition) {
    await()
        .atMost(PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInterval(Duration.ofMillis(10))
        .until(condition);
  }

  /** Waits until no task runs, and all memory and disk in use belongs to stored blocks. */
  static void awaitIdle(KindlingContext context) {
    eventually(
        () -> {
          BlockStore.Usage usage = store(context).usage();
          return node(context).runningTasks() == 0
              && usage.memory() == usage.blockMemory()
              && usage.disk() == usage.blockDisk();
        });
  }
}
