package dev.kindling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShellTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"local[2]", "local-cluster[1,2,256]"})
  void whatIsTypedRunsOnTheWorkers(String master) throws Exception {
    Result result =
        Child.kindling(folder, "shell", "--master", master)
            .type(
                """
                record Point(int x, int y) {}
                int factor = 10
                long scaled(long n) { return n * factor; }
                var numbers = sc.range(1, 4)
                numbers.map(n -> new Point(n.intValue() % 2, factor)).distinct().sortBy(Point::x, true, 1).collect()
                factor = 100
                numbers.map(n -> scaled(n)).collect()
                long scaled(long n) { return -n * factor; }
                numbers.map(n -> scaled(n)).collect()
                var seen = sc.longAccumulator()
                var names = sc.broadcast(List.of("a", "b", "c", "d"))
                Function<Long, String> name = n -> { seen.add(n); return names.value().get(n.intValue()); }
                numbers.map(n -> name.call(n)).collect() + " after " + seen.value()
                numbers.top(1, Comparator.comparingLong(n -> scaled(n))) + " is top"
                numbers.foreach(n -> factor++)
                var lock = new Object()
                numbers.map(n -> lock.hashCode()).count()
                /exit 3
                """)
            .result();
    assertThat(result.out())
        .containsSubsequence(
            "sc is a KindlingContext on " + master,
            "[Point[x=0, y=10], Point[x=1, y=10]]",
            "[100, 200, 300]",
            "[-100, -200, -300]",
            "[b, c, d] after 6",
            "[1] is top",
            "cannot assign the shell's variable factor",
            "through the variable lock");
    assertThat(result.status()).isEqualTo(3);
    assertThat(folder.resolve(".kindling/shell-history")).content().contains("factor");
    assertThat(folder.resolve("tmp")).isEmptyDirectory();
  }

  @Test
  void resetGivesAWorkingContext() throws Exception {
    Result result =
        Child.kindling(folder, "shell")
            .type("/reset\nsc.range(0, 3).map(n -> n + 40).collect()\n/exit\n")
            .result();
    assertThat(result.out()).contains("[40, 41, 42]");
    assertThat(result.status()).isZero();
  }
}
