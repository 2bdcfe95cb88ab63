package dev.kindling.benchmarks.race;

import dev.kindling.benchmarks.Jvm;
import dev.kindling.settings.Master;
import dev.kindling.util.FileTrees;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs each contestant in a JVM of its own, one after another, and compares times and answers. */
@Command(name = "race", description = "Times the same programs on Kindling, on Spark and by hand.")
public final class Race implements Callable<Integer> {
  /** These measure overhead, and stay out of the mean. */
  static final Set<String> OVERHEADS = Set.of("small-jobs", "many-tasks");

  private static final String LARGE_HEAP = "6g";

  private record Timed(double seconds, String answer) {}

  @Option(names = "--master", description = "Default: ${DEFAULT-VALUE}.")
  String master = "local[2]";

  @Option(names = "--heap", description = "Default: ${DEFAULT-VALUE}.")
  String heap = LARGE_HEAP;

  @Option(names = "--alone", description = "Times only Kindling.")
  boolean alone;

  @Option(names = "--chart", description = "Draws the speed-ups into this SVG file.")
  @Nullable Path chart;

  @Parameters(paramLabel = "WORKLOAD", description = "Default: all.")
  List<String> names = new ArrayList<>();

  @Override
  public Integer call() throws Exception {
    Path folder = Files.createTempDirectory("kindling-race-");
    try {
      Data.writeText(folder.resolve("words.txt"));
      List<String> own = List.of("-cp", System.getProperty("java.class.path"));
      Map<String, Timed> kindling = run(Programs.class, own, Map.of(), folder);
      // Code by hand cannot spill, so it keeps the large heap.
      List<String> roomy = Stream.concat(own.stream(), Stream.of("-Xmx" + LARGE_HEAP)).toList();
      return alone
          ? report(kindling, Map.of(), Map.of())
          : report(kindling, spark(folder), run(ByHand.class, roomy, Map.of(), folder));
    } finally {
      FileTrees.delete(folder);
    }
  }

  private Map<String, Timed> spark(Path folder) throws IOException, InterruptedException {
    SparkPort port = new SparkPort(Path.of(System.getProperty("benchmarks.folder")));
    Path jar = port.build(folder);
    List<String> flags = new ArrayList<>(SparkPort.FLAGS);
    flags.addAll(List.of("-Drace.jar=" + jar, "-cp", jar + File.pathSeparator + port.classPath()));
    if (Master.parse(master) instanceof Master.LocalCluster workers) {
      flags.add("-Dspark.executor.memory=" + workers.megabytes() + "m");
    }
    Map<String, Timed> best = run(Programs.class, flags, port.environment(), folder);
    flags.addAll(SparkPort.TUNING);
    run(Programs.class, flags, port.environment(), folder)
        .forEach(
            (name, tuned) ->
                best.merge(
                    name, tuned, (one, other) -> one.seconds() < other.seconds() ? one : other));
    return best;
  }

  private Map<String, Timed> run(
      Class<?> main, List<String> flags, Map<String, String> environment, Path folder)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(
                Jvm.JAVA,
                "-Xmx" + heap,
                "-Drace.master=" + master,
                "-Drace.text=" + folder.resolve("words.txt")));
    command.addAll(flags);
    command.add(main.getName());
    command.addAll(names);
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().putAll(environment);
    Map<String, Timed> times = new LinkedHashMap<>();
    Jvm.output(builder).stream()
        .map(line -> line.split(" ", -1))
        .filter(words -> words[0].equals("timed"))
        .forEach(words -> times.put(words[1], new Timed(Long.parseLong(words[2]) / 1e9, words[3])));
    return times;
  }

  private int report(
      Map<String, Timed> kindling, Map<String, Timed> spark, Map<String, Timed> byHand)
      throws IOException {
    Map<String, Double> speedUps = new LinkedHashMap<>();
    List<String> wrong = new ArrayList<>(names);
    wrong.removeAll(kindling.keySet());
    System.out.println(
        "| workload | Kindling, s | Spark, s | by hand, s | speed-up |\n|---|--:|--:|--:|--:|");
    kindling.forEach(
        (name, ours) -> {
          Timed theirs = spark.get(name);
          if (theirs != null) {
            speedUps.put(name, theirs.seconds() / ours.seconds());
          }
          if (ours.answer().contains("/")
              || Stream.of(theirs, byHand.get(name))
                  .anyMatch(other -> other != null && !other.answer().equals(ours.answer()))) {
            wrong.add(name);
          }
          System.out.printf(
              Locale.ROOT,
              "| %s | %s | %s | %s | %s |%n",
              name,
              seconds(ours),
              seconds(theirs),
              seconds(byHand.get(name)),
              theirs == null ? "" : String.format(Locale.ROOT, "%.1fx", speedUps.get(name)));
        });
    speedUps.keySet().removeAll(OVERHEADS);
    speedUps.values().stream()
        .mapToDouble(Math::log)
        .average()
        .ifPresent(
            mean ->
                System.out.printf(
                    Locale.ROOT,
                    "%nGeometric mean of the data workloads: %.1fx%n",
                    Math.exp(mean)));
    if (chart != null) {
      Files.writeString(chart, Chart.of(speedUps));
    }
    if (!wrong.isEmpty()) {
      System.err.println("Wrong or missing answers: " + wrong);
    }
    return wrong.isEmpty() ? 0 : 1;
  }

  private static String seconds(@Nullable Timed timed) {
    return timed == null ? "" : String.format(Locale.ROOT, "%.3f", timed.seconds());
  }
}
