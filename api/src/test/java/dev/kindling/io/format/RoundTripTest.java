package dev.kindling.io.format;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.kindling.Compression;
import dev.kindling.CsvOptions;
import dev.kindling.CsvRow;
import dev.kindling.RDD;
import dev.kindling.core.Tuple2;
import dev.kindling.io.FileTestBase;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Files;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Random;
import java.util.TimeZone;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class RoundTripTest extends FileTestBase {
  record Inner(String text, BigDecimal exact) {}

  record Everything(
      long id,
      String text,
      Integer maybe,
      double ratio,
      float small,
      BigDecimal exact,
      BigInteger huge,
      boolean flag,
      char letter,
      DayOfWeek day,
      LocalDate date,
      LocalTime time,
      LocalDateTime local,
      Instant at,
      OffsetDateTime offset,
      ZonedDateTime zoned,
      Duration span,
      UUID key,
      List<String> tags,
      Inner inner,
      Tuple2<String, Long> pair) {}

  record Note(String text, int number) {}

  record Sparse(String text, Integer number) {}

  private static String awkward(Random random) {
    return randomText(
        random, 4, "a", "é😀", ",", ";", "\t", "|", "\"", "'", "\n", "\r", " ", "=1+1", "-",
        "\uFEFF", "1,5", "\\", "\0", "text");
  }

  private static Everything everything(long id) {
    Random random = new Random(id * 7919);
    Instant at =
        Instant.ofEpochSecond(
            random.nextLong(-4_000_000_000L, 4_000_000_000L),
            id % 2 == 0 ? 0 : random.nextInt(1_000_000_000));
    ZonedDateTime zoned = at.atZone(ZoneId.of("Europe/Paris"));
    double[] ratios = {
      Double.NaN,
      -0.0,
      1.234,
      Double.NEGATIVE_INFINITY,
      Double.MIN_VALUE,
      random.nextGaussian() * 1e9
    };
    return new Everything(
        id == 0 ? Long.MIN_VALUE : id,
        id % 7 == 0 ? null : awkward(random),
        id % 3 == 0 ? null : random.nextInt(),
        ratios[(int) (id % 6)],
        random.nextFloat(),
        BigDecimal.valueOf(random.nextInt(200_000), random.nextInt(-2, 9)),
        new BigInteger(90, random),
        random.nextBoolean(),
        " ,x\"".charAt((int) (id % 4)),
        zoned.getDayOfWeek(),
        zoned.toLocalDate(),
        zoned.toLocalTime(),
        zoned.toLocalDateTime(),
        at,
        zoned.toOffsetDateTime(),
        zoned,
        Duration.ofMillis(id),
        new UUID(id, id),
        List.of(awkward(random)),
        new Inner(awkward(random), new BigDecimal("0.1234567890123456789010")),
        new Tuple2<>("k", id));
  }

  @Test
  void everyKindOfFieldComesBack() {
    RDD<Everything> data = sc().range(0, 1500).map(RoundTripTest::everything);
    List<Everything> expected = data.collect();
    data.saveAsJsonFile(path("json"));
    assertThat(sc().jsonFile(path("json"), Everything.class).collect())
        .containsExactlyElementsOf(expected);
    CsvOptions plain = CsvOptions.defaults();
    List<CsvOptions> dialects =
        List.of(
            plain,
            plain.withDelimiter(';'),
            plain.withDelimiter('\t'),
            plain.withDelimiter(';').withDecimalSeparator(','),
            plain.forSpreadsheets());
    for (int i = 0; i < dialects.size(); i++) {
      data.saveAsCsvFile(path("csv" + i), dialects.get(i));
      assertThat(
              sc().csvFile(path("csv" + i), Everything.class, i < 3 ? plain : dialects.get(i))
                  .collect())
          .as("dialect %d", i)
          .containsExactlyElementsOf(expected);
    }
  }

  enum Grade {
    A,
    @JsonProperty("A-")
    A_MINUS,
    @JsonProperty("A+")
    A_PLUS,
    @JsonProperty("1.5")
    BETWEEN,
    @JsonProperty("15")
    LAST
  }

  record Legacy(
      java.util.Date moment,
      java.sql.Date day,
      java.sql.Date anyDay,
      @JsonFormat(pattern = "dd.MM.yyyy") java.sql.Date formatted,
      Time time,
      Timestamp stamp,
      List<Timestamp> stamps,
      Grade grade,
      OptionalDouble ratio,
      OptionalInt count,
      OptionalLong id,
      Optional<BigDecimal> price,
      YearMonth month,
      OffsetTime opens,
      Period period) {}

  @SuppressWarnings("JavaUtilDate")
  private static Legacy legacy(Random random) {
    // Half lie between the years 1000 and 2900, and half within the rules for summer time.
    long reach = random.nextBoolean() ? 30_000_000_000L : 2_000_000_000L;
    Instant at =
        Instant.ofEpochSecond(random.nextLong(-reach, reach), random.nextInt(1_000_000_000));
    OffsetDateTime local = at.atOffset(ZoneOffset.ofHours(2));
    java.sql.Date day = java.sql.Date.valueOf(local.toLocalDate());
    boolean present = random.nextBoolean();
    return new Legacy(
        new java.util.Date(at.toEpochMilli()),
        day,
        new java.sql.Date(at.toEpochMilli()),
        day,
        present ? Time.valueOf(local.toLocalTime()) : new Time(at.toEpochMilli() % 86_400_000),
        Timestamp.from(at),
        List.of(Timestamp.from(at)),
        Grade.values()[random.nextInt(Grade.values().length)],
        present ? OptionalDouble.of(random.nextInt(9999) / 1000.0) : OptionalDouble.empty(),
        present ? OptionalInt.empty() : OptionalInt.of(random.nextInt()),
        OptionalLong.of(random.nextLong()),
        present ? Optional.of(BigDecimal.valueOf(random.nextInt(9999), 3)) : Optional.empty(),
        YearMonth.from(local),
        local.toOffsetTime(),
        Period.ofDays(random.nextInt(99)));
  }

  @ParameterizedTest
  @CsvSource({
    "America/New_York,en-US",
    "America/Sao_Paulo,tr-TR",
    "Europe/Berlin,de-DE",
    "Pacific/Apia,th-TH-u-ca-buddhist-nu-thai",
    "Asia/Kathmandu,ar-EG"
  })
  void theZoneAndTheLocaleChangeNoValue(String zone, String language) {
    TimeZone zoneBefore = TimeZone.getDefault();
    Locale localeBefore = Locale.getDefault();
    TimeZone.setDefault(TimeZone.getTimeZone(zone));
    Locale.setDefault(Locale.forLanguageTag(language));
    try {
      Random random = new Random(zone.hashCode());
      comesBack(Legacy.class, Stream.generate(() -> legacy(random)).limit(100).toList());
      comesBack(
          Everything.class, random.longs(30, 0, 1 << 30).mapToObj(id -> everything(id)).toList());
    } finally {
      TimeZone.setDefault(zoneBefore);
      Locale.setDefault(localeBefore);
    }
  }

  private <T> void comesBack(Class<T> type, List<T> rows) {
    RDD<T> data = sc().parallelize(rows, 1);
    String out = path(type.getSimpleName());
    data.saveAsJsonFile(out);
    assertThat(sc().jsonFile(out, type).collect()).containsExactlyElementsOf(rows);
    CsvOptions german = CsvOptions.defaults().withDelimiter(';').withDecimalSeparator(',');
    for (CsvOptions options : List.of(CsvOptions.defaults(), german.withComments("1"))) {
      out += "-csv";
      data.saveAsCsvFile(out, options);
      assertThat(sc().csvFile(out, type, options).collect()).containsExactlyElementsOf(rows);
    }
  }

  @Test
  void withoutQuotesSavesOnlyWhatComesBack() {
    CsvOptions bare = CsvOptions.defaults().withDelimiter('\t').withoutQuotes();
    List<Note> notes = List.of(new Note("\"open, ", 1), new Note("12\"", 2));
    sc().parallelize(notes, 1).saveAsCsvFile(path("out"), bare);
    assertThat(sc().csvFile(path("out"), Note.class, bare).collect()).isEqualTo(notes);
    for (String text : List.of("a\tb", "a\nb", "")) {
      fails(
          () -> sc().parallelize(List.of(new Note(text, 1))).saveAsCsvFile(path("no"), bare),
          "withoutQuotes");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"NONE", "ZSTD"})
  void manyRowsComeBack(Compression compression) {
    RDD<Note> data =
        sc().range(0, 100_000, 1, 1)
            .map(i -> new Note(awkward(new Random(i * 7919)), i.intValue()));
    data.saveAsCsvFile(path("csv"), CsvOptions.defaults(), compression);
    data.saveAsJsonFile(path("json"), compression);
    List<Note> expected = data.collect();
    assertThat(sc().csvFile(path("csv"), Note.class).collect()).isEqualTo(expected);
    assertThat(sc().jsonFile(path("json"), Note.class).collect()).isEqualTo(expected);
  }

  @Test
  void tablesOfAnyTextComeBackWithoutOptions() {
    Random random = new Random(4);
    for (int round = 0; round < 60; round++) {
      List<String> columns =
          IntStream.range(0, 1 + round % 3).mapToObj(i -> awkward(random) + i).toList();
      List<Map<String, String>> rows =
          Stream.generate(
                  () ->
                      columns.stream()
                          .collect(
                              Collectors.toMap(
                                  name -> name,
                                  name -> random.nextInt(4) == 0 ? name : awkward(random))))
              .limit(1 + round % 4)
              .toList();
      sc().parallelize(rows, 2).saveAsCsvFile(path("maps" + round));
      sc().csvFile(path("maps" + round)).repartition(1).saveAsCsvFile(path("rows" + round));
      assertThat(sc().csvFile(path("rows" + round)).map(CsvRow::toMap).collect())
          .containsExactlyInAnyOrderElementsOf(rows);
    }
  }

  @Test
  void spreadsheetsGetFormulasAsText() throws IOException {
    List<Note> notes =
        Stream.of("=SUM(A1)", "+1", "-x", "@a", " =1", "'=1", "'tis")
            .map(text -> new Note(text, -1))
            .toList();
    sc().parallelize(notes, 1).saveAsCsvFile(path("out"), CsvOptions.defaults().forSpreadsheets());
    assertThat(Files.readString(folder.resolve("out/part-00000.csv")))
        .isEqualTo(
            String.join(
                "\r\n",
                "\uFEFFtext,number",
                "'=SUM(A1),-1",
                "'+1,-1",
                "'-x,-1",
                "'@a,-1",
                "' =1,-1",
                "''=1,-1",
                "'tis,-1",
                ""));
  }

  @Test
  void noRowIsLostInSilence() {
    sc().parallelize(List.of(new Sparse(null, null))).saveAsCsvFile(path("nulls"));
    assertThat(sc().csvFile(path("nulls"), Sparse.class).collect())
        .containsExactly(new Sparse(null, null));
    fails(() -> sc().parallelize(Arrays.asList("a", null)).saveAsCsvFile(path("out")), "blank row");
    fails(
        () ->
            sc().parallelize(List.of(Map.of("a", 1), Map.of("b", 2)), 1).saveAsCsvFile(path("out")),
        "'b'",
        "same keys");
  }

  @Test
  void joinsComeBackFromJson() {
    record Joined(String key, dev.kindling.core.Optional<Long> match) {}
    List<Joined> rows =
        List.of(
            new Joined("a", dev.kindling.core.Optional.of(1L)),
            new Joined("\uD83D", dev.kindling.core.Optional.empty()));
    sc().parallelize(rows).saveAsJsonFile(path("out"));
    assertThat(sc().jsonFile(path("out"), Joined.class).collect()).isEqualTo(rows);
  }
}
