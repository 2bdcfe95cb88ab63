package dev.kindling.benchmarks;

import com.sun.management.UnixOperatingSystemMXBean;
import dev.kindling.FutureAction;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.Broadcast;
import dev.kindling.core.KindlingException;
import dev.kindling.core.Tuple2;
import dev.kindling.driver.EmbeddedBackend;
import dev.kindling.operator.Internals;
import dev.kindling.storage.BlockStore;
import dev.kindling.util.Threads;
import java.lang.management.ManagementFactory;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/**
 * Nothing here asks for a collection, so the engine has to free memory from those that happen
 * anyway. The heap of a period is the least that was seen in use during it.
 */
@Command(
    name = "soak",
    description = "Runs many small shuffle jobs from 16 threads, some failing and some cancelled.")
final class Soak implements Callable<Integer> {
  private static final int THREADS = 16;
  private static final int PERIODS = 10;
  private static final List<Integer> NUMBERS = IntStream.range(0, 200).boxed().toList();

  @Option(names = "--jobs", description = "Default: ${DEFAULT-VALUE}.")
  int jobs = 100_000;

  @Option(names = "--heap", description = "Default: ${DEFAULT-VALUE}.")
  String heap = "256m";

  @Override
  public Integer call() throws Exception {
    return Jvm.running(Soak.class, heap, jobs).inheritIO().start().waitFor();
  }

  public static void main(String[] arguments) throws Exception {
    int perPeriod = Integer.parseInt(arguments[0]) / PERIODS;
    ExecutorService callers = Executors.newFixedThreadPool(THREADS, new Threads("caller"));
    try (KindlingContext sc = new KindlingContext("local[2]", "soak")) {
      BlockStore store = ((EmbeddedBackend) Internals.driverOf(sc).backend()).node().store();
      System.out.println(
          "| jobs | heap, MB | threads | open files | blocks | disk, MB | jobs a second |\n"
              + "|--:|--:|--:|--:|--:|--:|--:|");
      for (int period = 1; period <= PERIODS; period++) {
        AtomicLong leastHeap = new AtomicLong(Long.MAX_VALUE);
        AtomicInteger next = new AtomicInteger();
        long began = System.nanoTime();
        Callable<Boolean> caller =
            () -> {
              for (int job; (job = next.getAndIncrement()) < perPeriod; ) {
                runJob(sc, job);
                leastHeap.accumulateAndGet(
                    Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory(),
                    Math::min);
              }
              return true;
            };
        for (Future<Boolean> done : callers.invokeAll(Collections.nCopies(THREADS, caller))) {
          done.get();
        }
        BlockStore.Usage usage = store.usage();
        long files =
            ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                ? unix.getOpenFileDescriptorCount()
                : -1;
        System.out.printf(
            Locale.ROOT,
            "| %d | %.1f | %d | %d | %d | %.1f | %.0f |%n",
            period * perPeriod,
            leastHeap.get() / 1e6,
            ManagementFactory.getThreadMXBean().getThreadCount(),
            files,
            usage.shuffleBlocks() + usage.cachedBlocks(),
            usage.disk() / 1e6,
            perPeriod * 1e9 / (System.nanoTime() - began));
      }
    }
  }

  /** One job in twenty fails, one is cancelled, and one leaves a cache and a broadcast behind. */
  private static void runJob(KindlingContext sc, int job) {
    int kind = job % 20;
    RDD<Integer> numbers = sc.parallelize(NUMBERS, 4);
    if (kind == 2) {
      Broadcast<int[]> zero = sc.broadcast(new int[1000]);
      numbers = numbers.map(n -> n + zero.value()[n]).cache();
    }
    RDD<Integer> sums =
        numbers
            .mapToPair(n -> new Tuple2<>(n % 10, kind == 0 ? n / (n - 150) : n))
            .reduceByKey(Integer::sum)
            .values();
    if (kind == 1) {
      FutureAction<Long> stuck =
          sums.map(sum -> new CountDownLatch(1).await(1, TimeUnit.MINUTES)).countAsync();
      // So that cancellations fall at every point of a job's life.
      LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(4_000_000));
      stuck.cancel(true);
      return;
    }
    try {
      if (sums.reduce(Integer::sum) != 19_900 || kind == 0) {
        throw new IllegalStateException("Job " + job + " gave a wrong answer");
      }
    } catch (KindlingException e) {
      if (kind != 0 || !(e.getCause() instanceof ArithmeticException)) {
        throw e;
      }
    }
  }
}
