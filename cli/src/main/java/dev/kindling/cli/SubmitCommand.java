package dev.kindling.cli;

import static java.util.Objects.requireNonNull;

import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigUtil;
import dev.kindling.core.KindlingException;
import dev.kindling.objects.serial.JarLoader;
import dev.kindling.operator.Drivers;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.spark.SparkProgram;
import dev.kindling.util.Failures;
import java.io.IOException;
import java.io.PrintWriter;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Runs a program's main method in this JVM, with the options as its contexts' default settings. */
@Command(
    name = "submit",
    description = "Run a program from a jar, built for Kindling or for Spark.")
final class SubmitCommand implements Callable<Integer> {
  @Option(
      names = "--class",
      paramLabel = "NAME",
      description = "The class whose main method runs. Default: the jar's Main-Class.")
  private @Nullable String mainClass;

  enum DeployMode {
    CLIENT,
    CLUSTER
  }

  @Option(
      names = "--deploy-mode",
      paramLabel = "MODE",
      description = "Where the driver runs: client (here, the default) or cluster (on YARN).")
  private @Nullable DeployMode deployMode;

  @Spec private CommandSpec spec = CommandSpec.create();

  @Mixin private ContextOptions options = new ContextOptions();
  @Mixin private JarOptions libraries = new JarOptions();
  @Mixin private SparkSubmitOptions sparkOptions = new SparkSubmitOptions();

  @Parameters(
      index = "0",
      paramLabel = "APP.JAR",
      description = "The program. It need not contain Kindling or Spark.")
  private String jar = "";

  @Parameters(
      index = "1..*",
      paramLabel = "ARGS",
      description = "Passed to the program as they are.")
  private List<String> arguments = new ArrayList<>();

  static CommandLine create() {
    CommandLine command = new CommandLine(new SubmitCommand()).setStopAtPositional(true);
    SparkSubmitOptions.addIdleOptions(command.getCommandSpec());
    return command;
  }

  @Override
  public Integer call() throws IOException, IllegalAccessException {
    Map<String, String> values = options.values(sparkOptions.fileValues());
    boolean driverOnYarn =
        deployMode == null
            ? "cluster".equals(values.get("spark.submit.deployMode"))
            : deployMode == DeployMode.CLUSTER;
    sparkOptions.addTo(values, driverOnYarn);
    String name = mainClassOf(Drivers.jar(jar));
    List<Path> jars = libraries.with(List.of(jar), values);
    SparkProgram spark = SparkProgram.read(jars, name).orElse(null);
    OptionalInt restarted =
        spark == null ? OptionalInt.empty() : HadoopRestart.ifNeeded(spark, spec);
    if (restarted.isPresent()) {
      return restarted.getAsInt();
    }
    Settings settings = SettingOptions.load(values);
    PrintWriter err = spec.commandLine().getErr();
    SparkSubmitOptions.reportIdleOptions(
        spec.commandLine().getParseResult(),
        Master.parse(settings.get(Setting.MASTER)) instanceof Master.Yarn,
        err);

    // Never closed: the program's threads may outlive its main method.
    JarLoader loader = ExitReportingLoader.whereNeeded(settings);
    List<Path> running = spark == null ? jars : spark.jars();
    List<Path> supplied = spark == null ? List.of() : spark.libraries();
    Stream.of(running, sparkOptions.classPath(), supplied)
        .flatMap(List::stream)
        .forEach(loader::add);
    try {
      Method main = mainMethod(name, loader);
      if (driverOnYarn) {
        List<Path> sent = Stream.concat(jars.stream(), supplied.stream()).toList();
        return ClusterDeployment.run(name, sent, arguments, values, err);
      }
      JarOptions.name(running, values);
      values.forEach(System::setProperty);
      if (spark != null) {
        spark.install();
        System.getProperties().putIfAbsent("spark.master", settings.get(Setting.MASTER));
        System.getProperties().putIfAbsent("spark.app.name", name);
      }
      run(main, loader);
    } catch (RuntimeException | LinkageError e) {
      throw Failures.sneak(spark == null ? e : spark.explain(e));
    }
    return 0;
  }

  private void run(Method main, ClassLoader loader) throws IOException, IllegalAccessException {
    keepOwnConfiguration(loader);
    ConfigFactory.invalidateCaches();
    Thread.currentThread().setContextClassLoader(loader);
    try {
      main.invoke(null, (Object) arguments.toArray(String[]::new));
    } catch (InvocationTargetException e) {
      throw Failures.sneak(requireNonNull(e.getCause()));
    }
  }

  private String mainClassOf(Path program) {
    try (JarFile file = new JarFile(program.toFile())) {
      Manifest manifest = file.getManifest();
      String name =
          mainClass != null || manifest == null
              ? mainClass
              : manifest.getMainAttributes().getValue(Attributes.Name.MAIN_CLASS);
      if (name == null) {
        throw new KindlingException(
            jar + " has no Main-Class in its manifest. Name the class with --class.");
      }
      return name.strip();
    } catch (IOException e) {
      throw new KindlingException(jar + " cannot be read as a jar: " + e.getMessage() + ".", e);
    }
  }

  private Method mainMethod(String name, ClassLoader loader) {
    String noMain = "The class " + name + " has no public static void main(String[]).";
    try {
      Method main = Class.forName(name, false, loader).getMethod("main", String[].class);
      if (!Modifier.isStatic(main.getModifiers())) {
        throw new KindlingException(noMain);
      }
      main.setAccessible(true);
      return main;
    } catch (ClassNotFoundException e) {
      throw new KindlingException(
          "There is no class "
              + name
              + " in "
              + jar
              + ". Give --class its full name, with the package.",
          e);
    } catch (NoSuchMethodException e) {
      throw new KindlingException(noMain, e);
    }
  }

  /**
   * The operator's file would hide an application.conf in the program's jars, since config.file
   * replaces the one on the class path. So the two are merged, the operator's on top.
   */
  private static void keepOwnConfiguration(ClassLoader loader) throws IOException {
    if (loader.getResource("application.conf") == null) {
      return;
    }
    Path merged = Files.createTempFile("kindling-settings-", ".conf");
    merged.toFile().deleteOnExit();
    // Includes, rather than the merged values, leave substitutions to be resolved as usual.
    List<URL> layers = new ArrayList<>(Collections.list(loader.getResources("application.conf")));
    Collections.reverse(layers);
    String operators = System.getProperty("config.file");
    if (operators != null) {
      layers.add(Path.of(operators).toUri().toURL());
    }
    Files.write(
        merged,
        layers.stream()
            .map(layer -> "include required(url(" + ConfigUtil.quoteString(layer.toString()) + "))")
            .toList());
    System.setProperty("config.file", merged.toString());
  }
}
