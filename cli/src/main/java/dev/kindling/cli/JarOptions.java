package dev.kindling.cli;

import dev.kindling.operator.Drivers;
import dev.kindling.settings.Setting;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import picocli.CommandLine.Option;

/** The option that names a program's libraries. */
final class JarOptions {
  @Option(
      names = "--jars",
      split = ",",
      paramLabel = "JAR",
      description = "More jars, for the driver and the nodes.")
  private List<String> given = new ArrayList<>();

  /** Returns the first jars, the option's and the settings', and names them all in the values. */
  List<Path> with(List<String> first, Map<String, String> values) {
    List<String> configured = List.of(SettingOptions.load(values).get(Setting.JARS).split(",", -1));
    List<Path> jars =
        Stream.of(first, given, configured)
            .flatMap(List::stream)
            .filter(path -> !path.isBlank())
            .map(Drivers::jar)
            .distinct()
            .toList();
    name(jars, values);
    return jars;
  }

  static void name(List<Path> jars, Map<String, String> values) {
    // As addresses, in which a comma of the path is not taken for the end of it.
    values.put(
        Setting.JARS.key(),
        jars.stream()
            .map(jar -> jar.toUri().toString().replace(",", "%2C"))
            .collect(Collectors.joining(",")));
  }
}
