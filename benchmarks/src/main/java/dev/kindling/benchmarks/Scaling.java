package dev.kindling.benchmarks;

import dev.kindling.KindlingContext;
import dev.kindling.core.Tuple2;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

@Command(
    name = "scaling",
    description = "Compares local[2] with local[1] on work that the processor bounds.")
final class Scaling implements Callable<Integer> {
  private record Timed(double seconds, long answer) {}

  @Override
  public Integer call() {
    Timed one = time("local[1]");
    Timed two = time("local[2]");
    System.out.printf(
        Locale.ROOT,
        "local[1] %.2f s, local[2] %.2f s: %.2fx%n",
        one.seconds(),
        two.seconds(),
        one.seconds() / two.seconds());
    return one.answer() == two.answer() ? 0 : 1;
  }

  private static Timed time(String master) {
    try (KindlingContext sc = new KindlingContext(master, "scaling")) {
      List<Timed> runs = new ArrayList<>();
      while (runs.size() < 4) {
        long began = System.nanoTime();
        long answer =
            sc.range(1, 3_000_000, 1, 16)
                .mapToPair(n -> new Tuple2<>(collatzSteps(n), 1L))
                .reduceByKey(Long::sum)
                .map(count -> count._1 * count._2)
                .reduce(Long::sum);
        runs.add(new Timed((System.nanoTime() - began) / 1e9, answer));
      }
      return runs.stream()
          .skip(1)
          .sorted(Comparator.comparingDouble(Timed::seconds))
          .toList()
          .get(1);
    }
  }

  private static int collatzSteps(long start) {
    int steps = 0;
    for (long n = start; n != 1; n = n % 2 == 0 ? n / 2 : 3 * n + 1) {
      steps++;
    }
    return steps;
  }
}
