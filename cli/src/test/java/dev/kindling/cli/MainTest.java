package dev.kindling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.util.Version;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MainTest {
  @TempDir Path folder;

  @Test
  void helpAndVersion() {
    assertThat(Result.of("--version"))
        .isEqualTo(Result.success("kindling " + Version.current() + "\n"));
    assertThat(Result.of("--help").out())
        .contains("example", "submit", "shell", "node", "status", "certificates", "classpath");
    assertThat(Result.of("example").out())
        .contains("wordcount", "adverts", "pagerank", "kmeans", "pi", "service");
    assertThat(Result.of("example", "pi", "--help").out())
        .contains("--samples", "--master", "--ui");
    assertThat(Result.of().err()).startsWith("Usage: kindling");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "exampel | 2 | Did you mean",
        "example wordcount | 2 | PATH",
        "example wordcount x --top 0 | 2 | whole number from 1",
        "example wordcount x --charset klingon | 2 | klingon",
        "example wordcount /no/such/file | 1 | /no/such/file does not exist",
        "example wordcount @pom.xml | 1 | @pom.xml does not exist",
        "example pi --master mesos | 1 | is not valid",
        "example pi --master yarn | 1 | kindling-yarn",
        "example pi --conf kindling.mastre=local | 1 | The nearest is kindling.master",
        "example pi --conf memory.budget=1g | 1 | no setting memory.budget",
        "example pi --conf kindling.memory.budget=lots | 1 | must be a size",
        "example service pom.xml --port 70000 | 1 | --port",
        "submit no.jar | 1 | no.jar does not exist",
        "submit pom.xml | 1 | cannot be read as a jar",
        "port no/such/folder | 1 | does not exist",
        "node --port 7077 | 2 | --seed",
        "node --port 7077 --seed nowhere | 1 | host:port",
        "status | 1 | --master kindling://"
      })
  void badInputGetsOneMessage(String command, int status, String reason) {
    Result.of(command.split(" ", -1)).assertRefused(status, reason);
  }

  @Test
  void undecodableTextNamesTheFlagThatReadsIt() throws IOException {
    String file =
        Files.writeString(folder.resolve("latin"), "café", StandardCharsets.ISO_8859_1).toString();
    Result.of("example", "wordcount", file).assertRefused(1, "--charset");
    assertThat(Result.of("example", "wordcount", file, "--charset", "latin1"))
        .isEqualTo(Result.success("café\t1\n"));
    assertThat(Result.of("example", "wordcount", file, "--replace-bad-bytes"))
        .isEqualTo(Result.success("caf\uFFFD\t1\n"));
  }

  @Test
  void portWritesOnlyWhenAsked() throws IOException {
    Path source = Files.writeString(folder.resolve("A.java"), "import scala.Tuple2;\n");
    assertThat(Result.of("port", folder.toString()).out())
        .contains("+import dev.kindling.core.Tuple2;");
    assertThat(source).hasContent("import scala.Tuple2;");
    assertThat(Result.of("port", folder.toString(), "--write").err()).contains("Changed 1 file.");
    assertThat(source).hasContent("import dev.kindling.core.Tuple2;");
  }

  @Test
  void existingOutputIsLeftAlone() throws IOException {
    Path text = Files.writeString(folder.resolve("text"), "word");
    Result.of("example", "wordcount", text.toString(), "--output", folder.toString())
        .assertRefused(1, "exists");
    assertThat(text).hasContent("word");
  }

  @Test
  void certificatesAreMadeOnce() {
    Path tls = folder.resolve("tls");
    assertThat(Result.of("certificates", tls.toString()).out())
        .contains("kindling.cluster.tls-folder");
    assertThat(tls).isNotEmptyDirectory();
    Result.of("certificates", tls.toString()).assertRefused(1, tls.toString());
  }

  @Test
  void submitNamesAClassThatItCannotRun() throws IOException {
    String jar = Programs.jar(folder, "", "");
    Result.of("submit", "--class", "Missing", jar).assertRefused(1, "no class Missing");
    Result.of("submit", "--class", "java.lang.String", jar)
        .assertRefused(1, "no public static void main");
  }
}
