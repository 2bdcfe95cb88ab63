package dev.kindling.cli;

import dev.kindling.core.KindlingException;
import dev.kindling.settings.Setting;
import java.io.File;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;

/**
 * The options of spark-submit that no other command has. Those for the driver's JVM take effect in
 * bin/kindling, which starts it, or in the deploy mode cluster through YARN's settings.
 */
final class SparkSubmitOptions {
  private static final String MEMORY = "spark.driver.memory";
  private static final String JAVA_OPTIONS = "spark.driver.extraJavaOptions";

  private static final List<String> ONLY_ON_YARN =
      List.of("--num-executors", "--executor-cores", "--executor-memory", "--queue");
  private static final List<String> IDLE_SWITCHES =
      List.of("--supervise", "--verbose", "-v", "--load-spark-defaults");
  private static final List<String> IDLE_OPTIONS =
      List.of(
          "--driver-cores",
          "--total-executor-cores",
          "--driver-library-path",
          "--archives",
          "--py-files",
          "--packages",
          "--exclude-packages",
          "--repositories",
          "--principal",
          "--keytab");

  @Option(names = "--name", paramLabel = "NAME", description = "The program's name.")
  private @Nullable String name;

  @Option(
      names = "--properties-file",
      paramLabel = "FILE",
      description = "Settings in the form of a Java properties file, beneath those of --conf.")
  private @Nullable Path propertiesFile;

  @Option(names = "--driver-memory", paramLabel = "SIZE", description = "The driver's heap.")
  private @Nullable String memory;

  @Option(
      names = "--driver-java-options",
      paramLabel = "FLAGS",
      description = "Flags for the driver's JVM.")
  private @Nullable String javaOptions;

  @Option(
      names = "--driver-class-path",
      paramLabel = "PATH",
      description = "More jars and folders to load classes from.")
  private String classPath = "";

  /** Adds the options that are accepted only so that a spark-submit command line can stay. */
  static void addIdleOptions(CommandSpec command) {
    for (String option : IDLE_SWITCHES) {
      command.addOption(OptionSpec.builder(option).hidden(true).build());
    }
    for (String option : IDLE_OPTIONS) {
      command.addOption(OptionSpec.builder(option).type(String.class).hidden(true).build());
    }
  }

  /** Says in one line which of the given options mean nothing here. */
  static void reportIdleOptions(ParseResult parsed, boolean yarn, PrintWriter err) {
    List<String> idle = new ArrayList<>(IDLE_OPTIONS);
    idle.addAll(IDLE_SWITCHES);
    idle.addAll(yarn ? List.of() : ONLY_ON_YARN);
    idle.removeIf(option -> !parsed.hasMatchedOption(option));
    if (!idle.isEmpty()) {
      err.println(
          "kindling: "
              + String.join(", ", idle)
              + (idle.size() == 1 ? " has" : " have")
              + " no effect here."
              + (idle.contains("--packages") ? " Name those jars with --jars." : "")
              + (idle.contains("--keytab") ? " Log in with kinit." : ""));
      err.flush();
    }
  }

  /** Returns the settings of the properties file. */
  Map<String, String> fileValues() {
    Map<String, String> values = new TreeMap<>();
    if (propertiesFile != null) {
      Properties properties = new Properties();
      try (Reader in = Files.newBufferedReader(propertiesFile)) {
        properties.load(in);
      } catch (IOException | IllegalArgumentException e) {
        throw new KindlingException(
            "Cannot read " + propertiesFile + " as a properties file in UTF-8: " + e + ".", e);
      }
      properties.forEach((key, value) -> values.put(key.toString(), value.toString().strip()));
    }
    return values;
  }

  void addTo(Map<String, String> values, boolean driverOnYarn) {
    YarnOptions.put(values, Setting.APP_NAME.key(), name);
    YarnOptions.put(values, MEMORY, memory);
    YarnOptions.put(values, JAVA_OPTIONS, javaOptions);
    List<String> files =
        Stream.of(Setting.FILES, Setting.YARN_FILES)
            .flatMap(setting -> Arrays.stream(values.getOrDefault(setting.key(), "").split(",")))
            .filter(file -> !file.isBlank())
            .distinct()
            .toList();
    if (!files.isEmpty() && driverOnYarn) {
      // The driver finds them in its container, by their names.
      values.put(Setting.YARN_FILES.key(), String.join(",", files));
      files = files.stream().map(file -> file.replaceFirst(".*[/#]", "")).toList();
    }
    YarnOptions.put(values, Setting.FILES.key(), files.isEmpty() ? null : String.join(",", files));
    if (driverOnYarn) {
      values.put("spark.submit.deployMode", "cluster");
      YarnOptions.put(
          values, Setting.YARN_DRIVER_MEMORY.key(), YarnOptions.size(values.get(MEMORY)));
      if (values.containsKey(JAVA_OPTIONS)) {
        String others = SettingOptions.load(values).get(Setting.YARN_JAVA_OPTIONS);
        values.put(
            Setting.YARN_JAVA_OPTIONS.key(), (others + " " + values.get(JAVA_OPTIONS)).strip());
      }
    }
  }

  /** Returns the entries of the driver's class path, where a star stands for a folder's jars. */
  List<Path> classPath() {
    List<Path> entries = new ArrayList<>();
    for (String entry : classPath.split(File.pathSeparator, -1)) {
      File file = new File(entry).getAbsoluteFile();
      File[] found =
          file.getName().equals("*")
              ? new File(file.getParent()).listFiles((folder, jar) -> jar.endsWith(".jar"))
              : new File[] {file};
      if (!entry.isEmpty() && found != null) {
        Arrays.stream(found).sorted().map(File::toPath).forEach(entries::add);
      }
    }
    return entries;
  }
}
