package dev.kindling.io.format;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.kindling.CsvOptions;
import dev.kindling.io.FileTestBase;
import java.io.IOException;
import java.sql.Timestamp;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.TimeZone;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A column is read in one way, and no value is changed. */
class CsvValuesTest extends FileTestBase {
  private static final CsvOptions DEFAULTS = CsvOptions.defaults();

  record Day(LocalDate v) {}

  record Amount(Double v) {}

  record Place(double lat, double price) {}

  record Stock(int qty, double price) {}

  record Jdbc(java.sql.Date day, java.sql.Time time, Timestamp at) {}

  enum Grade {
    A,
    @JsonProperty("A-")
    A_MINUS,
    @JsonAlias("good")
    B,
    NOT_GRADED
  }

  private <T> List<T> read(String text, Class<T> type, CsvOptions options) throws IOException {
    return sc().csvFile(file("in.csv", text), type, options).collect();
  }

  /** Puts one value into each of two partitions, both beyond the first rows. */
  private static String column(String first, String early, String late) {
    String rows = ("x;" + first + "\n").repeat(1100);
    return "id;v\n" + rows + "x;" + early + "\n" + rows.repeat(2) + "x;" + late + "\n";
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "03.04.2024|03.04.2024|03.25.2024",
        "25/03/2024|25/03/2024|03/25/2024",
        "2024-01-01|25/03/2024|03/25/2024",
        "2024-01-01|03.04.2024|03/25/2024",
        "1,5|1,5|2.5",
        "1.5|1.5|1.234,5",
        "1|1,5|2.5"
      })
  void aLateContradictionFailsTheJob(String first, String early, String late) {
    boolean dates = first.length() > 5;
    CsvOptions skipping = DEFAULTS.skippingBadRows(sc().longAccumulator());
    Class<?> type = dates ? Day.class : Amount.class;
    fails(
        () -> read(column(first, early, late), type, skipping),
        "line 3303, column 2",
        late,
        dates ? "withDatePattern" : "withDecimalSeparator");
  }

  @Test
  void lateValuesThatAgreeAreRead() throws IOException {
    assertThat(read(column("1", "1,5", "2,5"), Amount.class, DEFAULTS))
        .contains(new Amount(1.5))
        .endsWith(new Amount(2.5));
    assertThat(read(column("", "03/26/2024", "03/25/2024"), Day.class, DEFAULTS))
        .endsWith(new Day(LocalDate.of(2024, 3, 25)));
  }

  @Test
  void firstRowsThatDisagreeAreRefused() {
    fails(
        () -> read("id;v\nx;1,5\nx;2.5\n", Amount.class, DEFAULTS),
        "line 2 and line 3",
        "withDecimalSeparator");
  }

  @Test
  void anotherColumnsMarkOnlyBeginsAFraction() throws IOException {
    fails(() -> read("lat;price\n48.137;3,5\n", Place.class, DEFAULTS), "48.137", "Separator");
    fails(() -> read("lat;price\n48,137;3.5\n", Place.class, DEFAULTS), "48,137", "Separator");
    fails(() -> read("qty;price\n48.137;3,5\n", Stock.class, DEFAULTS), "48.137", "Separator");
    assertThat(read("lat;price\n48,137;3,5\n", Place.class, DEFAULTS))
        .containsExactly(new Place(48.137, 3.5));
    assertThat(read("qty,price\n\"1,200\",3.5\n", Stock.class, DEFAULTS))
        .containsExactly(new Stock(1200, 3.5));
  }

  @Test
  void noNumberBecomesZeroOrInfinite() {
    fails(() -> read("v\n1e400\n", Amount.class, DEFAULTS), "out of range");
    fails(() -> read("v\n1e-400\n", Amount.class, DEFAULTS), "out of range");
  }

  @Test
  void aConstantKeepsItsSign() throws IOException {
    assertThat(read("grade\nA-\na-\nA\nGood\nnot graded\n", Grade.class, DEFAULTS))
        .containsExactly(Grade.A_MINUS, Grade.A_MINUS, Grade.A, Grade.B, Grade.NOT_GRADED);
    fails(() -> read("grade\nB-\n", Grade.class, DEFAULTS), "line 2", "B-");
  }

  @Test
  void aPatternDropsNothing() throws IOException {
    String text = "at\n03/04/2024 09:30\n";
    fails(
        () -> read(text, LocalDateTime.class, DEFAULTS.withDatePattern("dd/MM/yyyy hh:mm")),
        "AM or PM");
    assertThat(read(text, LocalDateTime.class, DEFAULTS.withDatePattern("dd/MM/yyyy HH:mm")))
        .containsExactly(LocalDateTime.of(2024, 4, 3, 9, 30));
    fails(
        () ->
            read("v\n2024-03-04\n2024-03-25\n", Day.class, DEFAULTS.withDatePattern("yyyy-dd-MM")),
        "line 3");
  }

  @Test
  void aTimeThatTheClocksSkipIsNotMoved() {
    CsvOptions paris = DEFAULTS.withZone(ZoneId.of("Europe/Paris"));
    fails(() -> read("at\n2024-03-31 02:30\n", Instant.class, paris), "skip that time");
  }

  @Test
  void jdbcTypesShowWhatTheFileSaysWestOfGreenwich() throws IOException {
    TimeZone before = TimeZone.getDefault();
    TimeZone.setDefault(TimeZone.getTimeZone("America/New_York"));
    try {
      String expected = "[Jdbc[day=2024-03-25, time=14:05:00, at=2024-03-25 14:05:00.123456]]";
      assertThat(
              read(
                  "day,time,at\n25.03.2024,2:05 PM,2024-03-25 14:05:00.123456",
                  Jdbc.class,
                  DEFAULTS))
          .hasToString(expected);
      String json =
          "{\"day\":\"2024-03-25\",\"time\":\"14:05:00\",\"at\":\"2024-03-25T18:05:00.123456Z\"}";
      assertThat(sc().jsonFile(file("in.json", json), Jdbc.class).collect()).hasToString(expected);
    } finally {
      TimeZone.setDefault(before);
    }
  }
}
