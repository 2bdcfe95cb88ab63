package dev.kindling;

import static dev.kindling.Engines.awaitIdle;
import static dev.kindling.Engines.eventually;
import static dev.kindling.Engines.start;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

@DisabledOnOs(OS.WINDOWS)
class PipeTest {
  private static KindlingContext context;

  @BeforeAll
  static void startContext() {
    context = start("local[2]");
  }

  @AfterAll
  static void closeContext() {
    context.close();
  }

  private static RDD<String> lines(String... lines) {
    return context.parallelize(List.of(lines), 1);
  }

  @Test
  void wordsAreSplitAsAShellWouldAndNothingIsExpanded() {
    assertThat(lines("a b", "ab").pipe("grep 'a b'").collect()).containsExactly("a b");
    assertThat(lines().pipe("printf '%s\\n' \"a \\\"b\" c\\ d '' $HOME * ;").collect())
        .containsExactly("a \"b", "c d", "", "$HOME", "*", ";");
    assertThatThrownBy(() -> lines().pipe("grep 'a")).hasMessageContaining("does not close");
    assertThatThrownBy(() -> lines().pipe(" ")).hasMessageContaining("empty");
  }

  @Test
  void theEnvironmentFolderAndEncodingCanBeSet() {
    assertThat(lines().pipe(List.of("sh", "-c", "echo $NAME"), Map.of("NAME", "value")).collect())
        .containsExactly("value");
    assertThat(Path.of(lines().pipe(List.of("pwd"), Map.of(), true, 100).collect().get(0)))
        .doesNotExist();
    assertThat(
            lines("é")
                .pipe(List.of("wc", "-c"), Map.of(), false, 100, "ISO-8859-1")
                .first()
                .strip())
        .isEqualTo("2");
    assertThat(lines("é中").pipe("cat").collect()).containsExactly("é中");
  }

  @Test
  void noAmountOfInputOutputOrStderrDeadlocks() {
    RDD<Long> many = context.range(0, 200_000, 1, 1);
    assertThat(
            many.pipe(List.of("sh", "-c", "head -c 1000000 /dev/zero >&2; cat"))
                .map(Long::valueOf)
                .reduce(Long::sum))
        .isEqualTo(199_999L * 100_000);
    assertThat(many.pipe("tail -n 1").collect()).containsExactly("199999");
    assertThat(context.range(0, Long.MAX_VALUE, 1, 1).pipe("head -n 2").collect())
        .containsExactly("0", "1");
  }

  @Test
  void aFailureSaysWhatWentWrong() {
    assertThatThrownBy(() -> lines("a").pipe("sh -c 'echo out of ink >&2; exit 3'").count())
        .hasMessageContaining("status 3")
        .hasMessageContaining("out of ink");
    assertThatThrownBy(() -> lines("a").pipe("no-such-command-anywhere").count())
        .hasMessageContaining("cannot be started");
    assertThatThrownBy(() -> lines("a").map(Integer::valueOf).pipe("cat").count())
        .hasCauseInstanceOf(NumberFormatException.class);
  }

  @Test
  void aShortFirstLineArrivesWithoutWaitingForMore() {
    assertThat(lines().pipe("sh -c 'echo a; exec sleep 600'").take(1)).containsExactly("a");
  }

  @Test
  void cancellingEndsTheProcessAndItsChildren() {
    Witness output = new Witness();
    FutureAction<Void> job =
        lines().pipe("sh -c 'sleep 600 & echo $$; wait'").foreachAsync(output::see);
    eventually(() -> output.count() == 1);
    ProcessHandle shell =
        ProcessHandle.of(Long.parseLong((String) output.drain().get(0))).orElseThrow();
    ProcessHandle child = shell.children().findFirst().orElseThrow();
    job.cancel(true);
    // An orphan that nobody reaps still counts as alive, but has no command any more.
    eventually(() -> !shell.isAlive() && child.info().command().isEmpty());
    awaitIdle(context);
  }
}
