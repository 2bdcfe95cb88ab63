package dev.kindling.io.format;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.kindling.CsvOptions;
import dev.kindling.CsvRow;
import dev.kindling.KindlingContext;
import dev.kindling.core.LongAccumulator;
import dev.kindling.io.FileTestBase;
import java.io.IOException;
import java.time.DayOfWeek;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** No row is lost, and none is invented, by a guess at where the header is. */
class CsvLayoutTest extends FileTestBase {
  private static final CsvOptions DEFAULTS = CsvOptions.defaults();

  record Person(String name, String city) {}

  record Item(String name, int qty) {}

  private List<List<String>> cells(String text, CsvOptions options) throws IOException {
    return sc().csvFile(file("in.csv", text), options).map(CsvRow::values).collect();
  }

  private <T> List<T> read(String text, Class<T> type) throws IOException {
    return sc().csvFile(file("in.csv", text), type).collect();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        // A header that could be taken for a title.
        "tags\nred;blue\ngreen;42\nblack;white\n",
        "tags\n\nred;blue\ngreen;pink\n",
        "name,qty\nfig,1\nplum,n/a,x\npear,3,y\nlime,4,z\nkiwi,5,w\n",
        "name,\nfig,red\nplum,blue\npear,green\n",
        "a,b\nx,y\n\nc,d,e\n1,2,3\n4,5,6\n7,8,9\n",
        // Data that could be taken for a header.
        "\"2024-03-01\",\"-12.50\",\"Bakery\"\n\"2024-03-02\",\"-8.00\",\"Bus\"\n",
        "\"1,200\",fig\n5,plum\n",
        "rent,2000\nfood,300\n",
        "Ada,1990,1995\nBo,2001,2004\n",
        "fig,$3.50\nplum,$4\n",
        "fig,true\nplum,false\n",
        // A title or a comment that could be taken for the header.
        "Sales by item, March\n\nname,qty\nfig,1\nplum,2\n",
        "Sales,March\nname,qty\nfig,1\nplum,2\n",
        "People, March\nname,city\nAda,Oslo\n",
        "# people, all\nname,city\nAda,Oslo\n",
        "# note\nname\nAda\n"
      })
  void aHeaderInDoubtIsRefused(String text) {
    CsvOptions skipping = DEFAULTS.skippingBadRows(sc().longAccumulator());
    fails(() -> cells(text, skipping), path("in.csv") + ", line ", "withHeaderLine");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "name,qty\n\nfig,1\nplum,2\n",
        "name,qty\r\r\nfig,1\r\r\nplum,2\r\r\n",
        "Stock\n\nname,qty\nfig,1\nplum,2\n",
        "# stock, counted\nname,qty\nfig,1\nplum,2\n",
        "# stock; counted\n#\n#name,qty\nfig,1\nplum,2\n",
        "name,\"2024\"\nfig,1\nplum,2\n"
      })
  void aHeaderBeyondDoubtIsFound(String text) throws IOException {
    assertThat(cells(text, DEFAULTS)).containsExactly(List.of("fig", "1"), List.of("plum", "2"));
  }

  @Test
  void whatIsPassedOverOrMayBeNoDataIsLogged() throws IOException {
    Logger logger = (Logger) LoggerFactory.getLogger(CsvWarnings.class);
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    log.start();
    logger.addAppender(log);
    try {
      assertThat(cells("name,qty\nfig,1\nplum,2\nTotally,3\n", DEFAULTS)).hasSize(3);
      assertThat(log.list).isEmpty();
      assertThat(cells("# stock\nname,qty\n,$\nfig,1\nplum,2\nTotal,3\n", DEFAULTS)).hasSize(4);
      assertThat(log.list.stream().map(ILoggingEvent::getFormattedMessage))
          .satisfiesExactlyInAnyOrder(
              line -> assertThat(line).contains("passed over 1 line", "# stock"),
              line -> assertThat(line).contains("line 3", "units"),
              line -> assertThat(line).contains("Total,3"));
    } finally {
      logger.detachAppender(log);
    }
  }

  @Test
  void yearsMayNameColumnsAndAFirstRowMayLackAValue() throws IOException {
    assertThat(cells("land,2019,2020\nPeru,1,2\n", DEFAULTS)).hasSize(1);
    assertThat(cells("name,qty\nfig,n/a\nplum,2\npear,3\n", DEFAULTS)).hasSize(3);
  }

  @Test
  void aTypesNamesDoNotExcuseDataAboveThem() throws IOException {
    fails(() -> read("fig,1\nname,qty\nplum,2\n", Item.class), "line 1", "withHeaderLine");
    fails(() -> read("Ada,Oslo\nname,city\nBo,Rome\n", Person.class), "withHeaderLine");
    assertThat(read("Stock, March\nname,qty\nfig,1\n", Item.class))
        .containsExactly(new Item("fig", 1));
    assertThat(read("# name,city\nname,city\nBo,Rome\n", Person.class))
        .containsExactly(new Person("Bo", "Rome"));
  }

  @Test
  void aSingleValueIsNotTakenForItsHeader() {
    fails(() -> read("2000\n1500\n300\n", Long.class), "withColumns");
    fails(() -> read("yes\nno\n", Boolean.class), "withColumns");
    fails(() -> read("monday\nfriday\n", DayOfWeek.class), "withColumns");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"name\",\"city\"",
        "name,city",
        "\uFEFFname,city",
        "\uFEFF\"name\",city",
        "Name, City,"
      })
  void aSecondHeaderIsNoRow(String again) throws IOException {
    for (String header : List.of("name,city", "\"name\",\"city\"")) {
      String text = header + "\nAda,Oslo\n" + again + "\nBo,Rome\n";
      fails(() -> read(text, Person.class), "line 3", "repeated");
      LongAccumulator skipped = sc().longAccumulator();
      assertThat(cells(text, DEFAULTS.skippingBadRows(skipped))).hasSize(2);
      assertThat(skipped.sum()).isEqualTo(1);
    }
  }

  @Test
  void givenColumnsTakeNoHeaderForData() throws IOException {
    CsvOptions named = DEFAULTS.withColumns("name", "city");
    fails(() -> cells("name,city\nAda,Oslo\n", named), "line 1", "withHeaderLine");
    assertThat(cells("sep=;\nAda;Oslo\n", named)).containsExactly(List.of("Ada", "Oslo"));
    fails(() -> cells("name\nAda\n", DEFAULTS.withHeaderLine(3)), "line 3", "no row begins");
    fails(() -> cells("word\nan\nword\n", DEFAULTS), "repeated", "withHeaderLine");
    assertThat(cells("word\nan\nword\n", DEFAULTS.withHeaderLine(1))).hasSize(2);
  }

  @Test
  void aLongBlockOfCommentsIsOrdinary() throws IOException {
    String text = "# note\n# a, b, c\n".repeat(1500) + "name,qty\n" + "fig,1\n".repeat(100);
    assertThat(cells(text, DEFAULTS)).hasSize(100);
    assertThat(read(text, Item.class)).hasSize(100);
  }

  @Test
  void commentsMayStandAnywhereButInsideQuotes() throws IOException {
    String text = "// a,\"b\nname,city\n" + "Ada,\"x\n// y\"\n//,\"\nBo,z\n".repeat(8);
    try (KindlingContext fine = with("kindling.default-parallelism", "23")) {
      assertThat(
              fine.csvFile(file("in", text), Person.class, DEFAULTS.withComments("//"))
                  .map(Person::city)
                  .collect())
          .hasSize(16)
          .containsOnly("x\n// y", "z");
    }
    fails(() -> cells("name,qty\nfig,1\n# end\n", DEFAULTS), "line 3", "withComments");
  }

  @Test
  void strayQuotesMergeNoRows() throws IOException {
    String text = "id\ttitle\n1\t\"Open end\n2\tPlain\n3\tSingle 12\"\n";
    fails(() -> cells(text, DEFAULTS), "line 2", "withQuotes or withoutQuotes");
    assertThat(cells(text, DEFAULTS.withoutQuotes()))
        .extracting(row -> row.get(1))
        .containsExactly("\"Open end", "Plain", "Single 12\"");
    assertThat(cells(text, DEFAULTS.withQuotes())).hasSize(1);
    assertThat(cells("id\ttitle\n1\t\"two\nlines\"\n", DEFAULTS)).hasSize(1);
  }

  @Test
  void aQuotedCellThatIsMeasuredFirstComesWhole() throws IOException {
    String tall = ("x".repeat(999) + "\n").repeat(1500);
    assertThat(read("name,qty\n" + ("\"" + tall + "\",1\n").repeat(3), Item.class))
        .extracting(item -> item.name().equals(tall))
        .containsExactly(true, true, true);
  }

  /** A search for each name would take many minutes. */
  @Test
  void everyColumnOfAVeryWideFileIsFoundByName() throws IOException {
    int width = 100_000;
    String names =
        IntStream.range(0, width).mapToObj(i -> "Col " + i).collect(Collectors.joining(","));
    String row = IntStream.range(0, width).mapToObj(i -> "" + i).collect(Collectors.joining(","));
    assertThat(
            sc().csvFile(file("wide", names + "\n" + row + "\n"))
                .map(
                    cells ->
                        IntStream.range(0, width)
                            .allMatch(
                                i -> cells.get((i % 2 == 0 ? "col" : "Col ") + i).equals("" + i)))
                .collect())
        .containsExactly(true);
  }
}
