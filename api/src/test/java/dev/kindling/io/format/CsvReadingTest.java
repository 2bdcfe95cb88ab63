package dev.kindling.io.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.kindling.CsvOptions;
import dev.kindling.CsvRow;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.LongAccumulator;
import dev.kindling.io.FileTestBase;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CsvReadingTest extends FileTestBase {
  private static final CsvOptions DEFAULTS = CsvOptions.defaults();

  record Sale(String itemName, double price, LocalDate sold) {}

  record Price(BigDecimal price) {}

  record Count(int count) {}

  record Day(LocalDate day) {}

  record Moment(Instant at, LocalDateTime local) {}

  record Renamed(
      @JsonProperty("No.") long id, DayOfWeek day, boolean open, java.util.Optional<String> note) {}

  static final class Bean {
    private String name;
    private Integer age;

    public String getName() {
      return name;
    }

    public void setName(String name) {
      this.name = name;
    }

    public Integer getAge() {
      return age;
    }

    public void setAge(Integer age) {
      this.age = age;
    }
  }

  private <T> List<T> read(String text, Class<T> type, CsvOptions options) throws IOException {
    return sc().csvFile(file("in.csv", text), type, options).collect();
  }

  private <T> List<T> read(String text, Class<T> type) throws IOException {
    return read(text, type, DEFAULTS);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "itemName,price,sold\ntea,1.5,2024-03-01\njam,1200,2024-03-25\n",
        "\uFEFFITEM NAME;Price ;Sold\r\ntea;1,5;01.03.2024\r\njam;1.200,00;25.03.2024\r\n",
        "item_name\tprice\tsold\rtea\t1.50\t3/1/2024\rjam\t1,200\t3/25/2024",
        "Sales, March\n\nitem name|price|sold\n\ntea|1.5|01/03/2024\n||\njam|1 200|25/03/2024\n\n",
        "Sales;;\nitemName;price;sold\ntea;1,5;1 Mar 2024\njam;1200;March 25, 2024\n",
        "sep=;\nitemName;price;sold;\ntea;1.5;2024/03/01;\njam;1'200;2024-03-25 00:00:00;\n",
        "itemName, price, sold\ntea, 1.5, 20240301\n\"jam\", \"1,200.00\" , 25-MAR-2024\n",
        "sold,extra,price,itemName\n2024-03-01,\"a\nb\",1.5,tea\n2024-03-25,5\" disk,1.2e3,jam\n"
      })
  void filesAsPeopleSaveThemReadAlike(String text) throws IOException {
    List<Sale> expected =
        List.of(
            new Sale("tea", 1.5, LocalDate.of(2024, 3, 1)),
            new Sale("jam", 1200, LocalDate.of(2024, 3, 25)));
    assertThat(read(text, Sale.class)).isEqualTo(expected);
    assertThat(sc().csvFile(path("in.csv")).map(row -> row.get("itemName")).collect())
        .containsExactly("tea", "jam");
    String wide = file("wide.csv", text.replace("\uFEFF", "").getBytes(StandardCharsets.UTF_16));
    assertThat(sc().csvFile(wide, Sale.class).collect()).isEqualTo(expected);
  }

  @Test
  void quotedLineBreaksSurviveEverySplit() throws IOException {
    Random random = new Random(3);
    try (KindlingContext fine = with("kindling.default-parallelism", "97")) {
      for (int round = 0; round < 12; round++) {
        List<List<String>> rows = new ArrayList<>();
        StringBuilder text = new StringBuilder("a,b\n");
        for (int i = random.nextInt(25) + 1; i > 0; i--) {
          List<String> row =
              List.of(
                  randomText(random, 8, "\n", "\r\n", "\r", "\"", ",", "x", "é", "x,y\n"),
                  "5" + randomText(random, 2, "\"", "z"));
          rows.add(row);
          text.append('"')
              .append(row.get(0).replace("\"", "\"\""))
              .append("\",")
              .append(row.get(1))
              .append(round % 2 == 0 ? "\n" : "\r\n");
        }
        RDD<CsvRow> read = fine.csvFile(file("in" + round, text.toString()));
        assertThat(read.getNumPartitions()).isGreaterThan(5);
        assertThat(read.map(CsvRow::values).collect()).as("round %d", round).isEqualTo(rows);
        long next = text.toString().lines().count() + 1;
        fails(
            () ->
                fine.csvFile(
                        file("bad", text + "1,2,3\n"),
                        DEFAULTS.withHeaderLine(1).withDelimiter(','))
                    .count(),
            "line " + next + ", column 3");
      }
    }
  }

  @Test
  void rowsBecomeBeansMapsAndSingleValues() throws IOException {
    assertThat(read("Name,AGE\nAda,\n", Bean.class))
        .singleElement()
        .extracting(Bean::getName, Bean::getAge)
        .containsExactly("Ada", null);
    assertThat(read("a,b\n007,\"\"\n", Map.class)).isEqualTo(List.of(Map.of("a", "007", "b", "")));
    assertThat(read("n\n1\n2\n", Long.class)).containsExactly(1L, 2L);
    assertThat(read("No.,day,open\n7,monday,Yes\n", Renamed.class))
        .containsExactly(new Renamed(7, DayOfWeek.MONDAY, true, java.util.Optional.empty()));
    assertThat(read("", Sale.class)).isEmpty();
    assertThat(read("a,b\n", CsvRow.class)).isEmpty();
  }

  @Test
  void eachFileHasItsOwnHeader() throws IOException {
    file("d/1.csv", "a,b\n1,2\n");
    file("d/2.csv", "B;A\n4;3\n");
    assertThat(sc().csvFile(path("d")).map(row -> row.get("a") + row.get("b")).collect())
        .containsExactly("12", "34");
    assertThatThrownBy(() -> sc().csvFile(path("d")).first().get("c"))
        .hasMessageContainingAll("'c'", "[a, b]");
  }

  @Test
  void whatIsAmbiguousNamesTheOptionThatSettlesIt() throws IOException {
    CsvOptions skipping = DEFAULTS.skippingBadRows(sc().longAccumulator());
    fails(
        () -> read("id;price\n1;1.234\n", Price.class, skipping),
        path("in.csv") + ", line 2, column 2 (price)",
        "withDecimalSeparator");
    assertThat(read("id;price\n1;1.234\n", Price.class, DEFAULTS.withDecimalSeparator(',')))
        .containsExactly(new Price(new BigDecimal(1234)));
    fails(() -> read("price\n\"1,234\"\n", Price.class), "withDecimalSeparator");
    fails(() -> read("count\n1.000\n", Count.class), "withDecimalSeparator");
    fails(
        () -> read("day\n01/02/2024\n", Day.class, skipping),
        "line 2, column 1",
        "withDatePattern");
    fails(
        () -> read("day\n13/02/2024\n02/13/2024\n01/02/2024\n", Day.class),
        "line 4",
        "withDatePattern");
    fails(() -> read("day\n13/02/24\n", Day.class), "century");
    assertThat(read("day\n01/02/24\n", Day.class, DEFAULTS.withDatePattern("M/d/yy")))
        .containsExactly(new Day(LocalDate.of(2024, 1, 2)));
    String times = "at,local\n2024-03-01 12:00,1 Mar 2024 12:05 AM\n";
    fails(() -> read(times, Moment.class), "withZone");
    assertThat(read(times, Moment.class, DEFAULTS.withZone(ZoneId.of("Europe/Paris"))))
        .containsExactly(
            new Moment(Instant.parse("2024-03-01T11:00:00Z"), LocalDateTime.of(2024, 3, 1, 0, 5)));
    fails(() -> read("a,b;c\nd,e;f\n", CsvRow.class), "withDelimiter");
    fails(() -> read("name\nSmith, Jo\nDoe, Al\n", CsvRow.class), "withHeaderLine");
    fails(() -> read("tea,1.5\njam,2\n", CsvRow.class), "line 1, column 2", "withColumns");
    assertThat(read("tea,1.5\njam,2\n", Price.class, DEFAULTS.withColumns("item", "price")))
        .hasSize(2);
    fails(() -> read("a,a\n1,2\n", CsvRow.class), "column 2", "withColumns");
    assertThat(
            read("a,a\n1,2\n", CsvRow.class, DEFAULTS.withHeaderLine(1).withColumns("a", "b"))
                .get(0)
                .toMap())
        .isEqualTo(Map.of("a", "1", "b", "2"));
    fails(
        () -> read("itemName,cost,sold\nx,1,2024-01-01\n", Sale.class),
        "Sale.price",
        "[itemName, cost, sold]");
    fails(
        () ->
            sc().csvFile(file("latin.csv", "a\ncafé\n".getBytes(StandardCharsets.ISO_8859_1)))
                .count(),
        "latin.csv",
        "CsvOptions.withCharset");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "x,abc",
        "x,",
        "x",
        "x,1,2",
        "x,1.5",
        "x,3000000000",
        "x,1.2E+3",
        "\"x\"y,1",
        "name,count",
        "x,1d"
      })
  void aBadRowIsPlacedOrCounted(String row) throws IOException {
    String text = "name,count\na,1\n" + row + "\nb,2\n";
    fails(() -> read(text, Count.class), path("in.csv") + ", line 3, column ", "skippingBadRows");
    LongAccumulator skipped = sc().longAccumulator();
    assertThat(read(text, Count.class, DEFAULTS.skippingBadRows(skipped)))
        .containsExactly(new Count(1), new Count(2));
    assertThat(skipped.sum()).isEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"2023-02-29", "31/04/2024", "2024-01-01 10:00", "45352", "2024-13-01"})
  void noDateIsMended(String day) {
    fails(() -> read("day\n" + day + "\n", Day.class), "line 2, column 1 (day)", day);
  }

  @Test
  void anOpenQuoteIsNeverSkipped() {
    CsvOptions skipping = DEFAULTS.skippingBadRows(sc().longAccumulator());
    fails(
        () -> read("name,count\na,1\n\"b,2\nc,3\n", Count.class, skipping),
        "line 3, column 1",
        "never closed");
    fails(
        () -> read("name,count\n\"a,1\nb,2\n\"c\",3\n", Count.class, skipping),
        "line 2, column 1",
        "closing quote");
  }

  @Test
  void nullValuesCanBeNamed() throws IOException {
    assertThat(read("id,price\n1,N/A\n", Price.class, DEFAULTS.withNullValues("N/A")))
        .containsExactly(new Price(null));
  }

  @Test
  void aRecordOverTheLimitNamesTheSetting() throws IOException {
    try (KindlingContext small = with("kindling.limits.record-size", "1k")) {
      fails(
          () -> small.csvFile(file("tall", "a,b\n1,\"" + "x\n".repeat(600) + "\"\n")).count(),
          "line 2",
          "kindling.limits.record-size");
      fails(
          () -> small.csvFile(file("wide", "a,b\n1," + "x".repeat(2000))).count(),
          "kindling.limits.record-size");
    }
  }

  record Numbered(long number, String note) {}

  /** Most buffers are counted in bulk, and those with a quote or a lone CR line by line. */
  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n"})
  void theLinesOfALargeFileAreCountedExactly(String ending) throws IOException {
    List<Numbered> rows = new ArrayList<>();
    StringBuilder text = new StringBuilder("number,note" + ending);
    for (long i = 0; i < 120_000; i++) {
      boolean tall = i % 29_000 == 28_999;
      Numbered row =
          new Numbered(i * i * i - 5, tall ? "1,a\n".repeat(40_000) : "n\u000b" + i % 1000);
      rows.add(row);
      text.append(row.number()).append(',').append(tall ? '"' + row.note() + '"' : row.note());
      text.append(i % 17_000 == 16_999 ? "\r" : ending);
    }
    try (KindlingContext fine = with("kindling.default-parallelism", "7")) {
      RDD<Numbered> read = fine.csvFile(file("large", text.toString()), Numbered.class);

      assertThat(read.getNumPartitions()).isGreaterThan(5);
      assertThat(read.collect().equals(rows)).as("the rows are those written").isTrue();
      fails(
          () -> fine.csvFile(file("bad", text + "x,y\n"), Numbered.class).count(),
          "line " + (text.toString().lines().count() + 1) + ", column 1");
    }
  }
}
