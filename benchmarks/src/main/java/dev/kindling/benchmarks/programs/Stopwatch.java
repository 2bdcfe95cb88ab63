package dev.kindling.benchmarks.programs;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;

/** Times workloads inside a contestant's JVM, and prints a line for each that the race reads. */
final class Stopwatch {
  /** The runs after the first. With none, the race times the process; below that, nothing runs. */
  private static final int RUNS = Integer.getInteger("race.runs", 3);

  private final List<String> wanted;

  /** With no names, every workload runs. */
  Stopwatch(String[] names) {
    wanted = List.of(names);
  }

  /** Prints the median of a few runs after one to warm up, and the answer, which all must share. */
  void time(String name, Callable<Long> workload) throws Exception {
    if (!wanted.isEmpty() && !wanted.contains(name)) {
      return;
    }
    Set<Long> answers = new HashSet<>(RUNS < 0 ? List.of() : List.of(workload.call()));
    List<Long> nanos = new ArrayList<>();
    while (nanos.size() < RUNS) {
      System.gc();
      long began = System.nanoTime();
      answers.add(workload.call());
      nanos.add(System.nanoTime() - began);
    }
    Collections.sort(nanos);
    System.out.println(
        "timed "
            + name
            + " "
            + (nanos.isEmpty() ? 0L : nanos.get(RUNS / 2))
            + " "
            + answers.stream().map(String::valueOf).sorted().collect(Collectors.joining("/")));
  }
}
