package dev.kindling.spark.port;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PortTest {
  @TempDir Path folder;

  private Path write(String name, String text) throws IOException {
    Path file = folder.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  /** Ports the folder, and checks that a second run would change nothing. */
  private List<String> port() {
    Port port = Port.of(folder, null);
    port.write();
    Port again = Port.of(folder, null);
    assertThat(again.diff()).isEmpty();
    assertThat(again.notes()).isEqualTo(port.notes());
    return port.notes().stream().map(Note::toString).toList();
  }

  @Test
  void aPortedProjectCompilesAndRuns(@TempDir Path classes) throws Exception {
    Path base =
        write(
            "app/Base.java",
            """
            package app;

            import org.apache.spark.api.java.JavaSparkContext;

            class Base {
              static class PairRDD {}

              static JavaSparkContext start(String home) {
                return new JavaSparkContext("local", "base", home, new String[0]);
              }
            }

            class Partition {
              static String sc() {
                return "mine";
              }
            }
            """);
    Path job =
        write(
            "app/Job.java",
            """
            package app;

            import static org.apache.spark.api.java.StorageLevels.*;
            import static org.apache.spark.storage.StorageLevel.DISK_ONLY;

            import java.util.*;
            import java.util.function.Supplier;
            import org.apache.spark.*;
            import org.apache.spark.api.java.*;
            import org.apache.spark.api.java.function.*;
            import org.apache.spark.sql.SparkSession;
            import scala.Tuple2;

            /** Uses a JavaRDD. */
            public class Job extends Base {
              static <JavaDoubleRDD> JavaDoubleRDD same(JavaDoubleRDD value) {
                return value;
              }

              public static String run(String path) {
                SparkConf SparkConf = new SparkConf(false).registerKryoClasses(new Class<?>[] {Job.class}).set("a", "b");
                SparkConf.registerKryoClasses(new Class<?>[] {int[].class});
                SparkSession spark = SparkSession.builder() // why
                    .master("local").config("n", 2).getOrCreate();
                JavaSparkContext sc = new JavaSparkContext(spark.sparkContext());
                sc.setLogLevel("WARN");
                if (path.isEmpty()) sc.sc().setLogLevel("OFF");
                org.apache.spark.util.LongAccumulator seen = sc.sc().longAccumulator();
                JavaRDD<String> lines = spark.read().textFile(path).javaRDD().persist(MEMORY_ONLY);
                Function<String, Integer> length = String::length;
                JavaPairRDD<Integer, String> pairs = JavaPairRDD.fromJavaRDD(lines.map(line -> {
                  seen.add(1);
                  return new Tuple2<>(length.call(line), line);
                })).persist(DISK_ONLY());
                Supplier<SparkConf> fresh = org.apache.spark.SparkConf::new;
                String result = pairs.collect() + " " + seen.value() + SparkConf.get("a") + sc.getConf().get("n")
                    + JavaRDD.fromRDD(lines.rdd(), lines.classTag()).first() + same(Partition.sc()) + " JavaRDD sc.sc()";
                spark.stop();
                try (var other = start(null)) {
                  return result + JavaSparkContext.fromSparkContext(other.sc()).appName();
                }
              }
            }
            """);
    assertThat(port()).isEmpty();
    assertThat(job)
        .content()
        .contains(
            "/** Uses a JavaRDD. */",
            "// why",
            "dev.kindling.PairRDD<Integer, String> pairs",
            "\n    RDD<String> lines = spark.textFile(path).persist(",
            "KindlingContext sc = spark;\n    if");

    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "-d",
                    classes.toString(),
                    base.toString(),
                    job.toString()))
        .isZero();
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {classes.toUri().toURL()}, getClass().getClassLoader())) {
      Thread.currentThread().setContextClassLoader(loader);
      assertThat(
              loader
                  .loadClass("app.Job")
                  .getMethod("run", String.class)
                  .invoke(null, write("in.txt", "a\nbb\n").toString()))
          .isEqualTo("[(1,a), (2,bb)] 2b2amine JavaRDD sc.sc()base");
    } finally {
      Thread.currentThread().setContextClassLoader(getClass().getClassLoader());
    }
  }

  @Test
  void onlyNamesChangeInAnyEncodingAndWithAnyLineEnds() throws IOException {
    String template =
        "%s\n"
            + "// caf\u00e9 JavaRDD\n"
            + "class C%d {\n"
            + "\t%s<String> a; /* SparkConf */ %s b;\n"
            + "  char c = '\"';\n"
            + "  String d = \"\"\"\n"
            + "    org.apache.spark.SparkConf \\\"\"\" JavaRDD\n"
            + "    \"\"\";\n"
            + "}";
    Map<Path, byte[]> expected = new HashMap<>();
    for (String form :
        List.of(
            "UTF-8",
            "+UTF-8",
            "ISO-8859-1",
            "UTF-16LE",
            "+UTF-16LE",
            "UTF-16BE",
            "+UTF-16BE",
            "+UTF-32LE",
            "UTF-32BE")) {
      for (String ending : List.of("\n", "\r\n", "\r")) {
        Charset charset = Charset.forName(form.replace("+", ""));
        String mark = form.startsWith("+") ? "\ufeff" : "";
        int number = expected.size();
        String before =
            template.formatted(
                "import org.apache.spark.api.java.*;", number, "JavaRDD", "JavaDouble\\u0052DD");
        String after =
            template.formatted(
                "import dev.kindling.DoubleRDD;\nimport dev.kindling.RDD;",
                number,
                "RDD",
                "DoubleRDD");
        Path file =
            Files.write(
                folder.resolve("C" + number + ".java"),
                (mark + before.replace("\n", ending)).getBytes(charset));
        Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("r-xr-----"));
        expected.put(file, (mark + after.replace("\n", ending)).getBytes(charset));
      }
    }
    assertThat(port()).isEmpty();
    for (Path file : expected.keySet()) {
      assertThat(file).hasBinaryContent(expected.get(file));
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
          .isEqualTo("r-xr-----");
    }
    assertThat(folder.toFile().list()).hasSize(expected.size());
  }

  @Test
  void aCharsetWithBackslashesInItsCharactersCanBeNamed() throws IOException {
    Charset charset = Charset.forName("Shift_JIS");
    String rest = " a; String b = \"\u8868\"; }";
    Path file =
        Files.writeString(
            folder.resolve("A.java"), "class A { org.apache.spark.SparkConf" + rest, charset);
    assertThat(port()).singleElement().asString().contains("left as it is", "--encoding");
    Port.of(folder, charset).write();
    assertThat(Files.readString(file, charset))
        .isEqualTo("class A { dev.kindling.KindlingConf" + rest);
  }

  @Test
  void whatIsNotCertainIsListedAndLeft() throws IOException {
    Path job =
        write(
            "src/Job.java",
            """
            import com.acme.Format;
            import org.apache.log4j.Logger;
            import org.apache.spark.*;
            import org.apache.spark.api.java.*;
            import org.apache.spark.rdd.RDD;
            import org.apache.spark.sql.SparkSession;
            class Job {
              RDD<String> run(JavaSparkContext sc, JavaRDD<String> lines, Format format) {
                SparkSession spark = SparkSession.builder().master("spark://host").getOrCreate();
                spark.sql("select 1");
                sc.setLogLevel(format.next());
                format.sc().setLogLevel("WARN");
                sc
                    .hadoopFile("in", Format.class);
                lines.saveAsTextFile("out", String.class);
                scala.Tuple5<?, ?, ?, ?, ?> wide = null;
                SparkContext inner = null;
                return null;
              }
            }
            """);
    write(
        "pom.xml",
        "<project>\n"
            + "<source>1.8</source><release>17</release>\n"
            + "<groupId>org.apache.spark</groupId>\n");
    write("run.sh", "spark-submit app.jar");
    Path built = write("target/Copy.java", "import scala.Tuple2;");
    Path twin =
        write(
            "src/build/Job.java", "class Job { Object o = new org.apache.spark.SparkConf(true); }");

    assertThat(port())
        .zipSatisfy(
            List.of(
                "pom.xml:2: Kindling needs Java 17",
                "pom.xml:3: Replace Spark's artifacts",
                "run.sh:1: Use kindling submit",
                "src/Job.java:2: Log4j came with Spark",
                "src/Job.java:4: org.apache.spark.rdd.RDD: Use",
                "src/Job.java:5: org.apache.spark.sql.SparkSession: Make",
                "src/Job.java:8: This master is Spark's",
                "src/Job.java:10: KindlingContext has no setLogLevel",
                "src/Job.java:13: KindlingContext has no hadoopFile",
                "src/Job.java:14: This does not compile",
                "src/Job.java:15: scala.Tuple5: Use a record",
                "src/Job.java:16: SparkContext is not imported"),
            (note, start) -> assertThat(note).startsWith(start));
    assertThat(job)
        .content()
        .contains(
            "RDD<String> run(KindlingContext sc, dev.kindling.RDD<String> lines",
            "sc.setLogLevel(format.next());",
            "format.sc().setLogLevel(\"WARN\");");
    assertThat(built).hasContent("import scala.Tuple2;");
    assertThat(twin).content().contains("new dev.kindling.KindlingConf();");
  }

  @Test
  void theDiffChangesNothingAndAFileThatWasEditedMeanwhileStopsTheWrite() throws IOException {
    String text =
        "import scala.Tuple2;\n" + "\n".repeat(7) + "class A { scala.Tuple3<?, ?, ?> t; }";
    Path first = write("A.java", text);
    write("B.java", "import scala.Tuple2;\n");
    Port port = Port.of(folder, null);
    assertThat(port.diff())
        .startsWith(
            """
            --- a/A.java
            +++ b/A.java
            @@ -1,4 +1,4 @@
            -import scala.Tuple2;
            +import dev.kindling.core.Tuple2;
            \s
            \s
            \s
            @@ -6,4 +6,4 @@
            \s
            \s
            \s
            -class A { scala.Tuple3<?, ?, ?> t; }
            \\ No newline at end of file
            +class A { dev.kindling.core.Tuple3<?, ?, ?> t; }
            \\ No newline at end of file
            --- a/B.java
            """);

    write("B.java", "// edited");
    assertThatThrownBy(port::write).hasMessageContainingAll("B.java", "No file was changed");
    assertThat(first).hasContent(text);
    assertThat(folder.toFile().list()).hasSize(2);
    assertThatThrownBy(() -> Port.of(folder.resolve("absent"), null))
        .hasMessageContaining("does not exist");
  }
}
