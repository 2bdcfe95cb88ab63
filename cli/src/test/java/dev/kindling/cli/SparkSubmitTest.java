package dev.kindling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SparkSubmitTest {
  @TempDir Path folder;

  @Test
  void aSparkJarRunsWithSparkSubmitsOptions() throws Exception {
    String jar =
        Programs.sparkJar(
            folder,
            """
            var conf = sc.getConf();
            System.out.println(sc.master() + " " + sc.appName() + " " + conf.get("spark.a") + conf.get("spark.b") + conf.get("spark.c"));
            System.out.println(sc.parallelize(com.google.common.collect.ImmutableList.of("words"))
                .map(name -> java.nio.file.Files.readString(java.nio.file.Path.of(org.apache.spark.SparkFiles.get(name)))).collect());
            var log = org.apache.log4j.Logger.getLogger("app");
            log.warn("heard");
            sc.setLogLevel("error");
            log.warn("silenced");
            """);
    Files.writeString(folder.resolve("list.txt"), "found");
    Files.writeString(
        folder.resolve("job.conf"), "spark.master local[3]\nspark.a  1\nspark.b=file\n");
    String options =
        "submit --properties-file job.conf --name nightly -c spark.b=2 --files list.txt#words"
            + " --supervise --executor-memory 2gb --driver-cores 4 --deploy-mode client";
    List<String> command = Child.java(folder, List.of("-Dspark.c=3"), options.split(" "));
    command.add(jar);
    Result result = new Child(folder, Map.of(), command).result();
    assertThat(result.out()).as(result.err()).isEqualTo("local[3] nightly 123\n[found]\n");
    assertThat(result.err().lines())
        .satisfiesExactly(
            line ->
                assertThat(line)
                    .isEqualTo(
                        "kindling: --driver-cores, --supervise, --executor-memory have no effect"
                            + " here."),
            line -> assertThat(line).contains("WARN").endsWith("app: heard"));
    assertThat(result.status()).isZero();
    assertThat(folder.resolve("tmp")).isEmptyDirectory();
  }

  @Test
  void aProgramThatNeedsHadoopIsStartedAgainWithItOrToldHow() throws Exception {
    String jar = Programs.sparkJar(folder, "sc.sequenceFile(args[0], String.class, Long.class);");
    Child.kindling(folder, "submit", jar, "in")
        .result()
        .assertRefused(1, "sequenceFile(String, Class, Class). That needs Hadoop's jars");

    Path script = folder.resolve("launcher");
    Files.writeString(script, "#!/bin/sh\necho \"$KINDLING_HADOOP $1 $3\"\nexit 7\n");
    assertThat(script.toFile().setExecutable(true)).isTrue();
    List<String> command =
        Child.java(folder, List.of("-Dcli.hadoop-launcher=" + script), "submit", jar, "in");
    assertThat(new Child(folder, Map.of(), command).result())
        .isEqualTo(new Result(7, "1 submit in\n", ""));
  }

  @Test
  void aJarIsCheckedWithoutBeingRun() throws Exception {
    String whole =
        Programs.sparkJar(
            Files.createDirectory(folder.resolve("whole")),
            "System.out.println(sc.emptyRDD().count());");
    Result passed = Child.kindling(folder, "port", "--check", whole).result();
    assertThat(passed.err()).startsWith("Kindling has all that");
    assertThat(passed.out()).isEmpty();
    assertThat(passed.status()).isZero();

    String lacking =
        Programs.sparkJar(
            folder,
            "sc.emptyRDD().rdd().dependencies();"
                + " org.apache.spark.util.SizeEstimator.estimate(args);");
    Result failed = Child.kindling(folder, "port", "--check", lacking).result();
    assertThat(failed.out().lines())
        .satisfiesExactly(
            line ->
                assertThat(line)
                    .contains("uses org.apache.spark.rdd.RDD.dependencies()", "only the Java API"),
            line ->
                assertThat(line)
                    .contains("uses org.apache.spark.util.SizeEstimator.estimate(Object)"));
    assertThat(failed.err()).startsWith("Found 2 uses");
    assertThat(failed.status()).isOne();
    Child.kindling(folder, "port", lacking).result().assertRefused(2, "add --check");
  }
}
