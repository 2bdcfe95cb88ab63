package dev.kindling.benchmarks.race;

import dev.kindling.benchmarks.Jvm;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A way to run one of the programs in a JVM of its own. */
record Contestant(List<String> command, Map<String, String> environment) {
  record Timed(double seconds, String answer) {
    Timed orFaster(Timed other) {
      return seconds <= other.seconds ? this : other;
    }
  }

  /** Runs the workloads in one JVM, and returns the times that it reports. */
  Map<String, Timed> warm(List<String> names) throws IOException, InterruptedException {
    return run(List.of(), names);
  }

  /** Runs each workload once in a JVM of its own, and times the whole process. */
  Map<String, Timed> cold(List<String> names) throws IOException, InterruptedException {
    Map<String, Timed> times = new LinkedHashMap<>();
    for (String name : names) {
      long began = System.nanoTime();
      Timed reported = run(List.of("-Drace.runs=0"), List.of(name)).get(name);
      if (reported != null) {
        times.put(name, new Timed((System.nanoTime() - began) / 1e9, reported.answer()));
      }
    }
    return times;
  }

  /** Returns the names of all the program's workloads. */
  List<String> workloads() throws IOException, InterruptedException {
    return List.copyOf(run(List.of("-Drace.runs=-1"), List.of()).keySet());
  }

  private Map<String, Timed> run(List<String> flags, List<String> names)
      throws IOException, InterruptedException {
    ProcessBuilder builder =
        new ProcessBuilder(
            Stream.of(List.of(Jvm.JAVA), flags, command, names).flatMap(List::stream).toList());
    builder.environment().putAll(environment);
    Map<String, Timed> times = new LinkedHashMap<>();
    Jvm.output(builder).stream()
        .map(line -> line.split(" ", -1))
        .filter(words -> words[0].equals("timed"))
        .forEach(words -> times.put(words[1], new Timed(Long.parseLong(words[2]) / 1e9, words[3])));
    return times;
  }
}
