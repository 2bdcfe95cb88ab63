package dev.kindling.manual;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.cli.Main;
import dev.kindling.core.TaskContext;
import dev.kindling.core.Tuple2;
import dev.kindling.micrometer.KindlingMetrics;
import dev.kindling.settings.Setting;
import dev.kindling.ui.KindlingUI;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/**
 * Fails when something that a release offered has gone or changed. The lists in released/ only
 * grow: {@code -Drelease} adds to them what is new.
 */
class ReleasedSurfaceTest {
  private static final List<String> PUBLIC_PACKAGES =
      List.of(
          "",
          ".core",
          ".function",
          ".testkit",
          ".ui",
          ".micrometer",
          ".jdbc",
          ".hadoop",
          ".hbase",
          ".cassandra");
  private static final List<String> ROUTES =
      List.of("context", "jobs", "jobs/0", "jobs/0/tasks", "storage", "executors", "failures");

  private static List<String> lost(Collection<String> released, Set<String> current) {
    return released.stream().filter(line -> !current.contains(line)).toList();
  }

  private static List<String> released(String name) throws IOException {
    return Files.readAllLines(Path.of("released", name + ".txt"));
  }

  private static void assertKept(String name, Set<String> current) throws IOException {
    assertThat(lost(released(name), current))
        .as("What released/%s.txt promises and is no longer so. Programs rely on it.", name)
        .isEmpty();
    if (Boolean.getBoolean("release")) {
      Files.write(Path.of("released", name + ".txt"), new TreeSet<>(current));
    }
    assertThat(released(name)).isNotEmpty();
  }

  @Test
  void classes() throws IOException {
    Set<String> lines = new TreeSet<>();
    for (JavaClass found :
        new ClassFileImporter().withImportOption(Pages::isMain).importPackages("dev.kindling")) {
      if (PUBLIC_PACKAGES.contains(found.getPackageName().substring("dev.kindling".length()))
          && Signatures.isVisible(found.reflect())) {
        lines.addAll(Signatures.of(found.reflect()));
      }
    }
    assertKept("classes", lines);
  }

  @Test
  void settings() throws IOException {
    assertKept("settings", new TreeSet<>(Setting.all().stream().map(Setting::key).toList()));
  }

  @Test
  void commands() throws IOException {
    Set<String> lines = new TreeSet<>();
    describe(Main.commands(), lines);
    assertKept("commands", lines);
  }

  private static void describe(CommandLine command, Set<String> lines) {
    String name = command.getCommandSpec().qualifiedName();
    lines.add(name);
    // A new option that is required would break every call.
    lines.add(
        name
            + " requires "
            + command.getCommandSpec().args().stream()
                .filter(argument -> argument.required())
                .map(argument -> argument.paramLabel())
                .toList());
    for (var option : command.getCommandSpec().options()) {
      for (String flag : option.names()) {
        lines.add(name + " " + flag + (option.arity().min() > 0 ? " VALUE" : ""));
      }
    }
    for (var parameter : command.getCommandSpec().positionalParameters()) {
      lines.add(name + " takes the arguments " + parameter.index());
    }
    command.getSubcommands().values().forEach(each -> describe(each, lines));
  }

  @Test
  void routesAndMeters() throws IOException {
    KindlingConf conf = new KindlingConf().set("kindling.ui.port", "0");
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    try (KindlingContext sc = new KindlingContext("local[1,2]", "surface", conf);
        KindlingUI page = KindlingUI.start(sc);
        KindlingMetrics metrics = new KindlingMetrics(sc)) {
      metrics.bindTo(registry);
      var cached = sc.range(0, 4, 1, 1).map(ReleasedSurfaceTest::failOnce).cache();
      cached.mapToPair(n -> new Tuple2<>(n, n)).reduceByKey(Long::sum).count();
      await()
          .atMost(Duration.ofMinutes(1))
          .until(
              () ->
                  get(page.address(), "jobs").at("/0/status").asText().equals("succeeded")
                      && registry.find("kindling.jobs").timers().stream()
                          .anyMatch(timer -> timer.count() > 0));
      Set<String> fields = new TreeSet<>();
      for (String route : ROUTES) {
        describe("/api/" + route + " ", get(page.address(), route), fields);
      }
      assertKept("routes", fields);
      Set<String> meters = new TreeSet<>();
      registry.forEachMeter(
          meter -> {
            for (Tag tag : meter.getId().getTags()) {
              meters.add(
                  meter.getId().getName() + " " + meter.getId().getType() + " " + tag.getKey());
            }
          });
      assertKept("meters", meters);
      cached.unpersist();
    }
  }

  private static long failOnce(long number) {
    if (TaskContext.get().attemptNumber() == 0) {
      throw new IllegalStateException("the first attempt");
    }
    return number;
  }

  private static JsonNode get(URI page, String route) throws IOException {
    return new ObjectMapper().readTree(page.resolve("/api/" + route).toURL().openStream());
  }

  private static void describe(String path, JsonNode value, Set<String> lines) {
    lines.add(path);
    if (value.isArray()) {
      value.forEach(element -> describe(path + "[]", element, lines));
    } else if (value.isObject()) {
      value
          .properties()
          .forEach(field -> describe(path + "." + field.getKey(), field.getValue(), lines));
    } else if (!value.isNull()) {
      lines.remove(path);
      lines.add(path + " " + value.getNodeType());
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          true  | class A { public void f() {} }              | class A { public void f() {} public void g() {} }
          true  | interface A { void f(); }                   | interface A { void f(); default void g() {} }
          false | class A { public void f() {} }              | class A { void f() {} }
          false | class A { public void f() {} }              | class A { public int f() { return 1; } }
          false | class A { public void f() {} }              | class A { public static void f() {} }
          false | class A { public void f() {} }              | class A { public final void f() {} }
          false | class A { public void f() {} }              | class A { public void f() throws Exception {} }
          false | class A { public void f(int... i) {} }      | class A { public void f(int[] i) {} }
          false | class A { public Class<Long> c; }           | class A { public Class<Byte> c; }
          false | class A<T> {}                               | class A<T extends Number> {}
          false | class A {}                                  | final class A {}
          false | class A {}                                  | abstract class A {}
          false | class A implements Cloneable {}             | class A {}
          false | interface A { void f(); }                   | interface A { void f(); void g(); }
          false | enum A { X, Y }                             | enum A { X }
          """)
  void theCheckTellsABreakFromAnAddition(
      boolean compatible, String before, String after, @TempDir Path folder) throws Exception {
    assertThat(lost(compiled(before, folder), compiled(after, folder)).isEmpty())
        .isEqualTo(compatible);
  }

  private static Set<String> compiled(String source, Path folder) throws Exception {
    Path file = Files.writeString(folder.resolve("A.java"), "public " + source);
    String[] arguments = {"-proc:none", "-cp", folder.toString(), file.toString()};
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments)).isZero();
    try (URLClassLoader loader = new URLClassLoader(new URL[] {folder.toUri().toURL()})) {
      return Signatures.of(loader.loadClass("A"));
    }
  }
}
