package dev.kindling.spark;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dev.kindling.core.KindlingException;
import dev.kindling.core.Tuple2;
import dev.kindling.objects.serial.JarLoader;
import dev.kindling.spark.runtime.SparkObjects;
import dev.kindling.util.Casts;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.ObjectStreamClass;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** Compiles the samples against Spark's own jars, and runs them without. */
class SparkProgramTest {
  @TempDir static Path folder;

  private static final JarLoader LOADER = new JarLoader(SparkProgramTest.class.getClassLoader());
  private static Path jar;
  private static SparkProgram program;

  private final ClassLoader before = Thread.currentThread().getContextClassLoader();

  @BeforeAll
  static void build() throws IOException {
    List<String> classPath = new ArrayList<>(list("target/spark-api"));
    classPath.addAll(list("target/spark"));
    classPath.add(System.getProperty("java.class.path"));
    Path classes = folder.resolve("classes");
    List<String> arguments = new ArrayList<>(list("src/test/resources/samples"));
    arguments.addAll(List.of("-proc:none", "-nowarn", "-d", classes.toString()));
    arguments.addAll(List.of("-cp", String.join(File.pathSeparator, classPath)));
    run("javac", arguments.toArray(String[]::new));
    jar = folder.resolve("app.jar");
    run("jar", "cf", jar.toString(), "-C", classes.toString(), "app");

    program = SparkProgram.read(List.of(jar), "app.Idioms").orElseThrow();
    program.install();
    program.jars().forEach(LOADER::add);
    program.libraries().forEach(LOADER::add);
  }

  private static List<String> list(String path) throws IOException {
    try (Stream<Path> files = Files.list(Path.of(path))) {
      return files.map(Path::toString).sorted().toList();
    }
  }

  private static void run(String tool, String... arguments) {
    assertThat(ToolProvider.findFirst(tool).orElseThrow().run(System.out, System.err, arguments))
        .isZero();
  }

  @BeforeEach
  void enter() {
    Thread.currentThread().setContextClassLoader(LOADER);
  }

  @AfterEach
  void leave() {
    Thread.currentThread().setContextClassLoader(before);
    System.clearProperty("spark.hadoop.validateOutputSpecs");
  }

  @AfterAll
  static void release() {
    LOADER.release();
  }

  private static <T> T sample(String name) throws ReflectiveOperationException {
    return Casts.to(LOADER.loadClass("app." + name).getConstructor().newInstance());
  }

  @ParameterizedTest
  @ValueSource(strings = {"local[2]", "local-cluster[2,1,256]"})
  void aProgramRunsAsItWasBuilt(String master) throws Exception {
    Path text = Files.write(folder.resolve("text"), new byte[] {'a', 'b', '\n', 'c', -1});
    BiFunction<String, String, List<String>> idioms = sample("Idioms");
    assertThat(idioms.apply(master, text.toString()))
        .containsExactly(
            "session: [3, idioms, true, false]",
            "conf: [org.apache.spark.serializer.KryoSerializer, true, 2097152]",
            "lines: [[ba, \uFFFDc]]",
            "pairs of a handle: [[5], client]",
            "erased results: [6, 6, 1.0]",
            "any RDD: [6, 6]",
            "references: [(1,9), 21, (1,1)]",
            "references on the driver: [false, 6]",
            "subclasses: [[3, 3], (0,6)]",
            "accumulators: [xxxxxx, longest, 21, true]",
            "handles: [10, 2, [1, 3, 5], 2, false, 2, true, [8, 9]]",
            "keys: [[(1,a,0,0.5,(1,2,3)), (0,a,0,0.5,(1,2,3))], 3]",
            "optional: [-1, Optional[3]]",
            "strings: [scala.Tuple2, org/apache/spark/SparkConf]",
            "failure: [true]",
            "stopped: [true]");
    assertThat(((Logger) LoggerFactory.getLogger("org.example")).getLevel()).isEqualTo(Level.OFF);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sql      | app.Lacking uses org.apache.spark.sql.SparkSession.sql(String) | no data frames
          scala    | app.Lacking uses org.apache.spark.rdd.RDD.dependencies()       | only the Java API
          new      | app.Lacking uses org.apache.spark.serializer.JavaSerializer    | no counterpart
          task     | app.Lacking uses org.apache.spark.util.SizeEstimator.estimate  | no counterpart
          listener | app.Lacking$Listener uses org.apache.spark.scheduler.          | KindlingListener
          final    | app.Lacking$Edge uses scala.Tuple2 as its superclass           | in a field
          library  | app.Lacking$Parser uses org.example.Library                    | --jars
          """)
  void whatIsLackingIsNamedWhenReachedAndBeforehand(String what, String use, String advice)
      throws Exception {
    Function<String, Object> lacking = sample("Lacking");
    assertThat(program.explain(catchThrowable(() -> lacking.apply(what))))
        .isInstanceOf(KindlingException.class)
        .hasMessageContainingAll(use, advice);
    assertThat(program.gaps())
        .anySatisfy(gap -> assertThat(gap.toString()).startsWith(use).contains(advice));
  }

  @Test
  void whatIsNotReachedDoesNoHarm() throws Exception {
    assertThat(SparkProgramTest.<Function<String, Object>>sample("Lacking").apply(""))
        .isEqualTo(2L);
    assertThat(program.gaps()).allMatch(gap -> gap.user().startsWith("app.Lacking"));
  }

  @Test
  void outputIsReplacedOnlyWhenAskedFor() throws Exception {
    Function<String, Object> saves = sample("Saves");
    assertThatThrownBy(() -> saves.apply(folder.resolve("kept").toString()))
        .hasMessageContaining("exists");
    assertThat(folder.resolve("kept/part-00000")).hasContent("old");

    System.setProperty("spark.hadoop.validateOutputSpecs", "false");
    Path output = Files.createDirectory(folder.resolve("replaced"));
    Files.writeString(output.resolve("_notes"), "mine");
    assertThat(saves.apply(output.toString())).hasToString("[[old and new], false]");
    assertThat(output.toFile().list())
        .containsExactlyInAnyOrder("_notes", "_SUCCESS", "part-00000");
  }

  @Test
  void aCopyOfSparkInTheJarsIsLeftOut() throws Exception {
    List<Path> jars = new ArrayList<>(List.of(jar));
    list("target/spark-api").forEach(name -> jars.add(Path.of(name)));
    JarLoader loader = new JarLoader(getClass().getClassLoader());
    try (loader) {
      SparkProgram.read(jars, "app.Lacking").orElseThrow().jars().forEach(loader::add);
      assertThat(loader.getResource("org/apache/spark/SparkContext.class")).isNull();
      Function<String, Object> lacking =
          Casts.to(loader.loadClass("app.Lacking").getConstructor().newInstance());
      assertThat(lacking.apply("")).isEqualTo(2L);
    }
  }

  @Test
  void otherJarsAreNotTranslated() {
    Path plain = folder.resolve("plain.jar");
    run("jar", "cf", plain.toString(), "-C", folder.resolve("classes").toString(), "org");
    assertThat(SparkProgram.read(List.of(plain), "org.example.Library")).isEmpty();
    assertThat(SparkProgram.read(List.of(jar, plain), "").orElseThrow().jars())
        .contains(plain)
        .doesNotContain(jar);
  }

  @Test
  void storedObjectsKeepTheirVersionAndBecomeKindlingsTuples() throws Exception {
    JarLoader original = new JarLoader(getClass().getClassLoader());
    try (original) {
      original.add(jar);
      list("target/spark-api").forEach(name -> original.add(Path.of(name)));
      Class<?> optional = original.loadClass("org.apache.spark.api.java.Optional");
      Object some = optional.getMethod("of", Object.class).invoke(null, 2);
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
        out.writeObject(new scala.Tuple2<?, ?>[] {new scala.Tuple2<>("a", some), null});
      }
      assertThat(SparkObjects.records(bytes.toByteArray()))
          .containsExactly(new Tuple2<>("a", dev.kindling.core.Optional.of(2)), null);

      String name = "app.Idioms$BySecond";
      assertThat(ObjectStreamClass.lookup(LOADER.loadClass(name)).getSerialVersionUID())
          .isEqualTo(ObjectStreamClass.lookup(original.loadClass(name)).getSerialVersionUID());
    }
  }

  @Test
  void everyCounterpartExists() {
    assertThat(SparkNames.classes().values()).allSatisfy(Class::forName);
  }
}
