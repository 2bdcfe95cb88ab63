package dev.kindling.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.KindlingContext;
import dev.kindling.core.TaskContext;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SavingTest extends FileTestBase {
  @Test
  void outputIsPartsAndASuccessMark() throws IOException {
    sc().parallelize(Arrays.asList("é", null), 3).saveAsTextFile(path("a/b/out/"));
    assertThat(namesIn("a/b")).containsExactly("out");
    assertThat(namesIn("a/b/out"))
        .containsExactly("_SUCCESS", "part-00000", "part-00001", "part-00002");
    assertThat(sc().textFile(path("a/b/out")).collect()).containsExactly("é", "null");
    sc().emptyRDD().saveAsTextFile(path("none"));
    assertThat(namesIn("none")).containsExactly("_SUCCESS");
  }

  @Test
  void existingOutputIsKept() throws IOException {
    String old = file("out/old", "kept");
    Files.createDirectory(folder.resolve("empty"));
    for (String target : List.of(path("out"), old, path("empty"))) {
      fails(() -> sc().range(0, 9).saveAsTextFile(target), target, "already exists");
    }
    assertThat(Path.of(old)).hasContent("kept");
    assertThat(namesIn("")).containsExactly("empty", "out");
  }

  @Test
  void outputThatAppearsDuringTheJobIsKept() throws IOException {
    String target = path("out");
    fails(
        () ->
            sc().range(0, 1, 1, 1)
                .map(number -> Files.createDirectory(Path.of(target)).toString())
                .saveAsTextFile(target),
        "already exists");
    assertThat(namesIn("")).containsExactly("out");
    assertThat(namesIn("out")).isEmpty();
  }

  @Test
  void aFailedJobLeavesNothing() throws IOException {
    fails(
        () ->
            sc().range(0, 1000, 1, 8)
                .map(number -> 1 / (number - 900))
                .saveAsTextFile(path("new/out")),
        "by zero");
    fails(() -> sc().parallelize(List.of("ok", "\uD83D")).saveAsTextFile(path("out")), "surrogate");
    fails(
        () -> sc().parallelize(List.of("\uD83D".repeat(1 << 16))).saveAsTextFile(path("out")),
        "surrogate");
    assertThat(namesIn("")).isEmpty();
  }

  @Test
  void aRetriedTaskWritesItsPartOnce() throws IOException {
    try (KindlingContext retrying = new KindlingContext("local[2,2]", "retries")) {
      retrying
          .range(0, 100_000, 1, 2)
          .map(
              number -> {
                int attempt = TaskContext.get().attemptNumber();
                if (number % 50_000 == 40_000 && attempt == 0) {
                  throw new IOException("first attempt");
                }
                return attempt + ":" + number;
              })
          .saveAsTextFile(path("out"));
    }
    assertThat(namesIn("out")).containsExactly("_SUCCESS", "part-00000", "part-00001");
    assertThat(sc().textFile(path("out")).collect())
        .isEqualTo(IntStream.range(0, 100_000).mapToObj(i -> "1:" + i).toList());
  }

  @Test
  void aTargetThatCannotBeMadeIsNamed() throws IOException {
    file("plain", "x");
    fails(
        () -> sc().range(0, 9).saveAsTextFile(path("plain/out")),
        "Cannot write to " + path("plain/out"));
    assertThat(namesIn("")).containsExactly("plain");
  }

  @Test
  void aFullDiskNamesTheFolderAndLeavesNothing() throws IOException {
    String target = SmallDisk.SCHEME + "://disk" + path("new/out");
    fails(
        () -> sc().range(0, 200_000).saveAsTextFile(target),
        target,
        "No space left",
        "disk is full");
    fails(() -> sc().range(0, 200_000).saveAsJsonFile(target), target, "disk is full");
    fails(() -> sc().range(0, 200_000).saveAsObjectFile(target), target, "disk is full");
    assertThat(namesIn("")).isEmpty();
    sc().range(0, 10).saveAsTextFile(target);
    assertThat(sc().textFile(target).count()).isEqualTo(10);
  }
}
