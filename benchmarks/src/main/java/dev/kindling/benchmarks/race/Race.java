package dev.kindling.benchmarks.race;

import dev.kindling.benchmarks.Jvm;
import dev.kindling.benchmarks.race.Contestant.Timed;
import dev.kindling.settings.Master;
import dev.kindling.util.FileTrees;
import java.io.File;
import java.io.IOException;
import java.net.URISyntaxException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Runs each contestant in a JVM of its own, one after another, and compares times and answers. */
@Command(name = "race", description = "Times one jar on Kindling and on Spark.")
public final class Race implements Callable<Integer> {
  /** These measure overhead, and stay out of the mean. */
  static final Set<String> OVERHEADS = Set.of("small-jobs", "many-tasks");

  private static final String LARGE_HEAP = "6g";

  private static final String PROGRAMS = "dev.kindling.benchmarks.programs.";

  @Option(names = "--applications", description = "Times whole applications, and not kernels.")
  boolean applications;

  @Option(names = "--cold", description = "Times one run of each, as a whole process.")
  boolean cold;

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
    Path module = Path.of(System.getProperty("benchmarks.folder"));
    Path folder = Files.createTempDirectory("kindling-race-");
    try {
      Path jar = packPrograms(folder);
      String main = PROGRAMS + (applications ? "Applications" : "Kernels");
      plain(jar, "InputFiles").warm(List.of());
      Contestant kindling = kindling(module, jar, main);
      List<String> wanted = cold && names.isEmpty() ? kindling.workloads() : names;
      return report(
          best(List.of(kindling), wanted),
          best(alone ? List.of() : spark(module, jar, main), wanted),
          alone || cold || applications ? Map.of() : plain(jar, "ByHand").warm(names));
    } finally {
      FileTrees.delete(folder);
    }
  }

  private static Path packPrograms(Path folder) throws IOException, URISyntaxException {
    Path classes = Path.of(Race.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    Path jar = folder.resolve("programs.jar");
    String[] arguments = {
      "cf", jar.toString(), "-C", classes.toString(), PROGRAMS.replace('.', '/')
    };
    if (ToolProvider.findFirst("jar").orElseThrow().run(System.out, System.err, arguments) != 0) {
      throw new IOException("The programs cannot be packed into " + jar);
    }
    return jar;
  }

  private List<String> flags(Path jar, String maxHeap) {
    return new ArrayList<>(
        List.of(
            "-Xmx" + maxHeap,
            "-Drace.master=" + master,
            "-Drace.jar=" + jar,
            "-Drace.folder=" + jar.getParent()));
  }

  /** Code with no engine cannot spill, so it keeps the large heap. */
  private Contestant plain(Path jar, String main) {
    List<String> command = flags(jar, LARGE_HEAP);
    command.addAll(List.of("-cp", jar.toString(), PROGRAMS + main));
    return new Contestant(command, Map.of());
  }

  /** Not through the launcher, whose shared class data Spark would lack. */
  private Contestant kindling(Path module, Path jar, String main)
      throws IOException, InterruptedException {
    String launcher = module.resolveSibling("bin/kindling").toString();
    String classPath = Jvm.output(new ProcessBuilder(launcher, "classpath")).get(0);
    List<String> command = flags(jar, heap);
    command.addAll(
        List.of(
            "-cp", classPath, "dev.kindling.cli.Main", "submit", "--class", main, jar.toString()));
    return new Contestant(command, Map.of());
  }

  private List<Contestant> spark(Path module, Path jar, String main)
      throws IOException, InterruptedException {
    SparkHome home = new SparkHome(module);
    List<Contestant> both = new ArrayList<>();
    for (List<String> settings : List.of(List.<String>of(), SparkHome.TUNING)) {
      List<String> command = flags(jar, heap);
      command.addAll(SparkHome.FLAGS);
      command.addAll(settings);
      if (Master.parse(master) instanceof Master.LocalCluster nodes) {
        command.add("-Dspark.executor.memory=" + nodes.megabytes() + "m");
      }
      command.addAll(List.of("-cp", jar + File.pathSeparator + home.classPath(), main));
      both.add(new Contestant(command, home.environment()));
    }
    return both;
  }

  private Map<String, Timed> best(List<Contestant> contestants, List<String> wanted)
      throws IOException, InterruptedException {
    Map<String, Timed> best = new LinkedHashMap<>();
    for (Contestant contestant : contestants) {
      (cold ? contestant.cold(wanted) : contestant.warm(wanted))
          .forEach((name, timed) -> best.merge(name, timed, Timed::orFaster));
    }
    return best;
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
