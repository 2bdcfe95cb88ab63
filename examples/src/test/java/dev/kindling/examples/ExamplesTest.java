package dev.kindling.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import dev.kindling.KindlingContext;
import dev.kindling.core.KindlingException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class ExamplesTest {
  private static KindlingContext context;
  @TempDir Path folder;

  @BeforeAll
  static void start() {
    context = new KindlingContext("local[3]", "examples");
  }

  @AfterAll
  static void stop() {
    context.close();
  }

  private static List<String> run(Example example, String... arguments) throws Exception {
    StringWriter out = new StringWriter();
    CommandLine.populateCommand(example, arguments).run(context, new PrintWriter(out));
    return out.toString().lines().toList();
  }

  private String file(String text) throws IOException {
    return Files.writeString(folder.resolve("input"), text).toString();
  }

  @Test
  void wordCountSplitsOnAnyWhiteSpaceAndBreaksTiesByWord() throws Exception {
    assertThat(run(new WordCount(), file("  b\ta\r\n\nc\fb\013é  a\nB\nb")))
        .containsExactly("b\t3", "a\t2", "B\t1", "c\t1", "é\t1");
  }

  @Test
  void wordCountOfAnEmptyFileIsEmpty() throws Exception {
    assertThat(run(new WordCount(), file(""))).isEmpty();
  }

  @Test
  void wordCountPrintsTwentyAndSavesAllInOrder() throws Exception {
    List<String> words =
        new Random(1).ints(20_000, 0, 900).mapToObj(number -> "w" + number).toList();
    List<String> expected =
        words.stream()
            .collect(Collectors.groupingBy(word -> word, TreeMap::new, Collectors.counting()))
            .entrySet()
            .stream()
            .sorted(Map.Entry.comparingByValue(Comparator.reverseOrder()))
            .map(count -> count.getKey() + "\t" + count.getValue())
            .toList();
    String input = file(String.join("\n", words));
    String output = folder.resolve("counts").toString();
    assertThat(run(new WordCount(), input, "--output", output)).isEqualTo(expected.subList(0, 20));
    assertThat(context.textFile(output).collect()).isEqualTo(expected);
    assertThat(run(new WordCount(), input, "--top", "2")).isEqualTo(expected.subList(0, 2));
  }

  @Test
  void advertsAreTheBestThreeOfEachProvince() throws Exception {
    String log =
        Stream.of("p2 x", "p1 d", "p1 c", "p1 b", "p1 a", "p1 d", "p1 c", "p1 d")
            .map(click -> "1700000000 " + click.replace(" ", ", city\tuser ") + "\n\n")
            .collect(Collectors.joining());
    assertThat(run(new TopAdverts(), file(log)))
        .containsExactly("p1\td\t3", "p1\tc\t2", "p1\ta\t1", "p2\tx\t1");
    assertThat(run(new TopAdverts())).hasSize(12);
  }

  @Test
  void aBadClickIsQuoted() {
    assertThatThrownBy(() -> run(new TopAdverts(), file("1 p c u a\n1 p c\n")))
        .hasMessageContaining("'1 p c' must have 5 fields");
  }

  @Test
  void pageRankSharesTheRankOfPagesWithoutLinks() throws Exception {
    // a = 0.075 + 0.425 b and a + b = 1, so a = 0.5 / 1.425. The repeated link counts once.
    assertThat(run(new PageRank(), file("# links\na b\na b\n"), "--iterations", "25"))
        .containsExactly("b\t0.649123", "a\t0.350877");
    assertThat(run(new PageRank(), file(""))).isEmpty();
    assertThat(
            run(new PageRank()).stream()
                .mapToDouble(row -> Double.parseDouble(row.substring(row.indexOf('\t'))))
                .sum())
        .isCloseTo(1, within(1e-5));
  }

  @Test
  void kMeansFindsTheMeans() throws Exception {
    assertThat(run(new KMeans(), file("0,0\n10 10\n0 2\n12 10\n11 13\n"), "-k", "2"))
        .containsExactly("0.0000 1.0000\t2", "11.0000 11.0000\t3");
    assertThat(run(new KMeans())).hasSize(3).allMatch(row -> row.endsWith("\t100"));
  }

  @ParameterizedTest
  @CsvSource({
    "'', no points",
    "1;1;2, only 2 distinct",
    "1;2 3, '[1, 2]'",
    "1;x, only numbers",
    "1;NaN, finite"
  })
  void kMeansRefusesBadPoints(String points, String reason) {
    assertThatThrownBy(() -> run(new KMeans(), file(points.replace(';', '\n'))))
        .isInstanceOf(KindlingException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void piIsNearPi() throws Exception {
    assertThat(Double.parseDouble(run(new Pi()).get(0))).isCloseTo(Math.PI, within(0.01));
  }
}
