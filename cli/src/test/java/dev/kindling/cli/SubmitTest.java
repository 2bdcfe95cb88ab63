package dev.kindling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SubmitTest {
  @TempDir Path folder;

  @Test
  void theProgramGetsItsSettingsAndArguments() throws Exception {
    String jar =
        Programs.jar(
            folder,
            """
            var config = com.typesafe.config.ConfigFactory.load();
            System.out.println(sc.master() + " " + sc.appName() + " " + sc.jars() + " " + java.util.List.of(args));
            System.out.println(config.getString("app.greeting") + " " + config.getString("app.flag"));
            System.out.println(sc.range(0, 4).map(n -> n * n).collect() + " " + sc.defaultParallelism());
            """,
            "app.greeting = hello ${kindling.app-name}\n"
                + "kindling { app-name = own, default-parallelism = 5 }");
    Path operators =
        Files.writeString(folder.resolve("operator.conf"), "kindling.app-name = operator");
    List<String> command =
        Child.java(
            folder,
            List.of("-Dconfig.file=" + operators),
            "submit",
            "--master",
            "local[3]",
            "--conf",
            "app.flag=on",
            jar,
            "--master",
            "two words",
            "--help",
            "@x",
            "--",
            "");
    assertThat(new Child(folder, Map.of(), command).result())
        .isEqualTo(
            Result.success(
                "local[3] operator ["
                    + jar
                    + "] [--master, two words, --help, @x, --, ]\n"
                    + "hello operator on\n"
                    + "[0, 1, 4, 9] 5\n"));
    assertThat(folder.resolve("tmp")).isEmptyDirectory();
  }

  @Test
  void failuresGetOneMessage() throws Exception {
    String jar =
        Programs.jar(
            folder,
            "long n = Long.parseLong(args[0]); sc.range(0, 1).map(zero -> n / zero).collect();",
            "");
    Child.kindling(folder, "submit", jar, "1").result().assertRefused(1, "/ by zero");
    Child.kindling(folder, "submit", jar, "x")
        .result()
        .assertRefused(1, "For input string: \"x\" (App.java:4)");
  }

  @Test
  void aSignalCancelsTheJobAndLeavesNothing() throws Exception {
    String jar =
        Programs.jar(
            folder,
            """
            sc.range(0, 1000).persist(dev.kindling.core.StorageLevels.DISK_ONLY).map(n -> {
              Thread.sleep(600_000);
              return n;
            }).saveAsTextFile(args[0]);
            """,
            "");
    Path outputs = Files.createDirectory(folder.resolve("outputs"));
    try (Child child =
        new Child(
            folder,
            Map.of(),
            Child.java(
                folder,
                List.of("-Dcli.terminal=true"),
                "submit",
                "--master",
                "local[2]",
                jar,
                outputs.resolve("new").toString()))) {
      child.awaitOutput("] 0/2 tasks");
      // SIGTERM takes the path of Ctrl-C, and is not ignored where the build runs in the
      // background.
      child.process.destroy();
      Result result = child.result();
      assertThat(result.status()).isEqualTo(143);
      assertThat(result.err())
          .contains("saveAsTextFile at App.java")
          .endsWith("\r\033[K")
          .doesNotContain("\n");
    }
    assertThat(outputs).isEmptyDirectory();
    assertThat(folder.resolve("tmp")).isEmptyDirectory();
  }
}
