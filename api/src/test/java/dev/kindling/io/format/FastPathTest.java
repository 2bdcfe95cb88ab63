package dev.kindling.io.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonRootName;
import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import dev.kindling.CsvOptions;
import dev.kindling.JsonOptions;
import dev.kindling.RDD;
import dev.kindling.core.LongAccumulator;
import dev.kindling.io.FileTestBase;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.DayOfWeek;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/**
 * The fast paths give what the general ones do. Each class has a twin with an annotation that
 * changes nothing, but that keeps it on the general path.
 */
class FastPathTest extends FileTestBase {
  private static final int ROWS = 2500;

  record Part(String text, int count) {}

  record Plain(
      String text,
      int count,
      @JsonProperty("key") Long id,
      Byte tiny,
      double ratio,
      Float small,
      @JsonAlias("cost") BigDecimal price,
      Boolean flag,
      DayOfWeek day,
      LocalDate date,
      LocalDateTime local,
      Instant at,
      List<Part> parts) {
    Plain {
      requireLucky(count);
    }
  }

  @JsonRootName("twin")
  record General(
      String text,
      int count,
      @JsonProperty("key") Long id,
      Byte tiny,
      double ratio,
      Float small,
      @JsonAlias("cost") BigDecimal price,
      Boolean flag,
      DayOfWeek day,
      LocalDate date,
      LocalDateTime local,
      Instant at,
      List<Part> parts) {
    General {
      requireLucky(count);
    }
  }

  static class PlainBean {
    private String text = "unset";
    private double ratio = -1;
    private transient String call = "";

    public PlainBean setCount(int count) {
      requireLucky(count);
      call = count + " after " + text;
      return this;
    }

    @Override
    public String toString() {
      return "[" + text + ", " + ratio + ", " + call + "]";
    }
  }

  @JsonRootName("twin")
  static final class GeneralBean extends PlainBean {}

  private static void requireLucky(int count) {
    if (count == 13) {
      throw new IllegalArgumentException("unlucky");
    }
  }

  private static final List<String> NAMES =
      List.of(
          "text", "count", "key", "tiny", "ratio", "small", "price", "flag", "day", "date", "local",
          "at", "parts", "other");

  /** For each kind of value, texts at the edges of what the fast paths take. */
  private static final Map<String, List<String>> ODD =
      Map.of(
          "number",
          List.of(
              "",
              "-",
              "-0",
              "-0.0",
              "007",
              "+1",
              "13",
              "1.",
              ".5",
              "3.0",
              "1e3",
              "1E-2",
              "1e400",
              " 1",
              "1 ",
              "128",
              "-128",
              "2147483648",
              "9223372036854775807",
              "9223372036854775808",
              "-9223372036854775808",
              "18446744073709551617",
              "9007199254740993",
              "16777217.0",
              "NaN",
              "0.1234567890123456789012",
              "1..2",
              "1:",
              "/1",
              "1é",
              "1.é",
              "12345678",
              "123456789",
              "9999999999999999999",
              "1-",
              "null",
              "true",
              "N/A",
              "-99"),
          "time",
          List.of(
              "",
              "2023-02-29",
              "2024-02-29",
              "0000-01-01",
              "2024-00-10",
              "2024-04-31",
              "2024-1-011",
              "2024-01-01T24:00:00",
              "2024-01-01 23:59:60",
              "2024-01-01T10:00",
              "2024-01-01T10:00:00.",
              "2024-01-01T10:00:00.1234567891",
              "2024-01-01 10:00:00.5",
              "2024-01-01 10:00:00Z",
              "2024-01-01T10:00:00.12x",
              "2024-01-01T10:00:00+01:00",
              "2024-01-01T10:60:00Z"),
          "text",
          List.of(
              "",
              " ",
              "text",
              " TEXT",
              "N/A",
              "é😀",
              "\u3000",
              "\uFFFD",
              "a\tb",
              "5\" disk",
              "#",
              "'=1",
              "TRUE",
              "truex",
              "monday",
              "a\\\"b",
              "\\u00e9\\n",
              "\\u00g0",
              "\\x",
              "a\"\"b",
              "a,b;c",
              "\\ud83d"));

  private static String any(Random random, List<String> texts) {
    return texts.get(random.nextInt(texts.size()));
  }

  private static String kindOf(String name) {
    int index = NAMES.indexOf(name);
    return index >= 1 && index <= 6 ? "number" : index >= 9 && index <= 11 ? "time" : "text";
  }

  private static String value(Random random, String name) {
    if (random.nextInt(16) == 0) {
      return any(random, ODD.get(kindOf(name)));
    }
    Instant at =
        Instant.ofEpochSecond(random.nextInt(), random.nextInt(3) * random.nextInt(500_000_000));
    return switch (name) {
      case "count" -> "" + (random.nextInt() >> random.nextInt(32));
      case "key" -> "" + (random.nextLong() >> random.nextInt(64));
      case "tiny" -> "" + (byte) random.nextInt();
      case "ratio", "small", "price" ->
          BigDecimal.valueOf(random.nextLong() >> random.nextInt(64), random.nextInt(22))
              .toPlainString();
      case "flag" -> "" + random.nextBoolean();
      case "day" -> DayOfWeek.of(1 + random.nextInt(7)).name();
      case "date" -> at.toString().substring(0, 10);
      case "local" -> at.toString().replace("Z", "");
      case "at" -> at.toString();
      default -> randomText(random, 12, "t", "ext", " ", "é");
    };
  }

  private static String nested(Random random) {
    return random.nextInt(8) > 0
        ? "[{\"text\":\"x\",\"count\":" + random.nextInt(9) + "}]"
        : any(
            random,
            List.of(
                "[]",
                "[null]",
                "[{}]",
                "[{\"count\":1},]",
                "[{\"count\":1,\"count\":2}]",
                "{}",
                "[1,[2]]",
                "[ { \"count\" : 1 , \"x\" : [ ] } ]",
                "[{\"text\":\"x\"}]",
                "[{\"count\":01}]",
                "nul"));
  }

  private static String csvCell(Random random, String name, char delimiter, char mark) {
    String value = name.equals("parts") ? nested(random) : value(random, name);
    String text = kindOf(name).equals("number") ? value.replace('.', mark) : value;
    String quoted = '"' + text.replace("\"", "\"\"") + '"';
    return switch (random.nextInt(200)) {
      case 0 -> " " + quoted;
      case 1 -> quoted + "x";
      case 2 -> text + delimiter;
      default -> random.nextInt(6) == 0 || name.equals("parts") ? quoted : text;
    };
  }

  @Test
  void csv() throws IOException {
    CsvOptions base = CsvOptions.defaults().withHeaderLine(1).withQuotes();
    List<CsvOptions> dialects =
        List.of(
            base,
            base.withNullValues("N/A", "-99").withComments("#"),
            base.forSpreadsheets().withCharset(UTF_8).withReplacement());
    for (int round = 0; round < dialects.size(); round++) {
      Random random = new Random(round);
      char delimiter = ",;\t".charAt(round);
      char mark = round == 1 ? ',' : '.';
      List<String> names = new ArrayList<>(NAMES);
      Collections.rotate(names, round * 5);
      String header = String.join("" + delimiter, names);
      StringBuilder text = new StringBuilder(header + "\n");
      for (int row = 0; row < ROWS; row++) {
        String line =
            names.stream()
                .map(name -> csvCell(random, name, delimiter, mark))
                .collect(Collectors.joining("" + delimiter));
        List<String> others =
            List.of(header, "", "#" + line, ("" + delimiter).repeat(13), line + delimiter, "x");
        text.append(random.nextInt(20) == 0 ? any(random, others) : line).append(lineEnd(random));
      }
      String path = file("in" + round, text.toString());
      CsvOptions options =
          dialects
              .get(round)
              .withDelimiter(delimiter)
              .withDecimalSeparator(mark)
              .withZone(ZoneOffset.UTC);
      agree((type, skipped) -> sc().csvFile(path, type, options.skippingBadRows(skipped)));
    }
  }

  private static String lineEnd(Random random) {
    return any(random, List.of("\n", "\n", "\n", "\n", "\r\n", "\r\n", "\r"));
  }

  private static String member(Random random, String name) {
    String value = name.equals("parts") ? nested(random) : value(random, name);
    boolean bare = kindOf(name).equals("number") || name.equals("flag") || name.equals("parts");
    String json = bare ? value : '"' + value + '"';
    return switch (random.nextInt(150)) {
      case 0, 1, 2 -> "\"" + name + "\":null";
      case 3 -> " \"" + name + "\"\t: " + json + " ";
      case 4 -> "\"" + name + "\":" + json + ",\"" + name + "\":" + json;
      case 5, 10, 11 -> "\"" + name.replace("price", "cost") + "\":" + json;
      case 6 -> "\"extra" + random.nextInt(3) + "\":" + nested(random);
      case 7 -> "\"\\u0074ext\":\"escaped\"";
      case 8 -> "\"" + name + "\" " + json;
      case 9 -> "\"" + name + "\":\"" + value + "\"";
      default -> "\"" + name + "\":" + json;
    };
  }

  @Test
  void json() throws IOException {
    Random random = new Random(7);
    StringBuilder text = new StringBuilder("{\"count\":1,\"ratio\":1}\n");
    for (int row = 0; row < 2 * ROWS; row++) {
      List<String> names = new ArrayList<>(NAMES);
      if (random.nextInt(5) == 0) {
        Collections.shuffle(names, random);
        names = names.subList(0, random.nextInt(names.size() + 1));
      }
      String line =
          names.stream()
              .map(name -> member(random, name))
              // An instant without a zone is ambiguous, which would fail the job.
              .filter(member -> !member.contains("\"at\"") || member.contains("Z\""))
              .collect(Collectors.joining(",", "{", "}"));
      List<String> others =
          List.of(
              "",
              "null",
              " " + line + " ",
              line + "}",
              line + line,
              "{\"other\":1}",
              "{\"count\":1,}");
      text.append(random.nextInt(20) == 0 ? any(random, others) : line).append(lineEnd(random));
    }
    String path = file("in", text.toString());
    agree(
        (type, skipped) ->
            sc().jsonFile(path, type, JsonOptions.defaults().skippingBadRows(skipped)));
  }

  private static void agree(BiFunction<Class<?>, LongAccumulator, RDD<?>> reader) {
    agree(reader, Plain.class, General.class);
    agree(reader, PlainBean.class, GeneralBean.class);
  }

  private static void agree(
      BiFunction<Class<?>, LongAccumulator, RDD<?>> reader, Class<?> plain, Class<?> general) {
    assertThat(PlainClass.of(plain)).isNotNull();
    assertThat(PlainClass.of(general)).isNull();
    LongAccumulator skippedFast = sc().longAccumulator();
    LongAccumulator skippedInGeneral = sc().longAccumulator();
    List<String> fast = fields(reader.apply(plain, skippedFast));
    List<String> expected = fields(reader.apply(general, skippedInGeneral));
    assertThat(expected).hasSizeGreaterThan(ROWS / 4);
    for (int row = 0; row < Math.min(fast.size(), expected.size()); row++) {
      assertThat(fast.get(row)).isEqualTo(expected.get(row));
    }
    assertThat(fast.size()).isEqualTo(expected.size());
    assertThat(skippedFast.sum()).isPositive().isEqualTo(skippedInGeneral.sum());
  }

  private static List<String> fields(RDD<?> rows) {
    return rows.map(row -> String.valueOf(row).replaceFirst("^(Plain|General)", "")).collect();
  }

  @Test
  void bytesThatCannotBeDecodedFailEvenWhereTheyAreLeftOut() throws IOException {
    byte[] csv = "text,count,other\na,1,b\na,1,?\n".getBytes(UTF_8);
    csv[csv.length - 2] = (byte) 0xE9;
    fails(() -> sc().csvFile(file("csv", csv), Part.class).count(), "0xE9");
    byte[] json = "{\"count\":1,\"other\":\"?\"}\n".getBytes(UTF_8);
    json[json.length - 4] = (byte) 0xE9;
    fails(() -> sc().jsonFile(file("json", json), Part.class).count(), "0xE9");
  }

  @Test
  void aClassWithItsOwnWaysIsNotPlain() {
    record Custom(@JsonDeserialize(as = ArrayList.class) List<String> tags) {}
    record Required(@JsonProperty(required = true) String text) {}
    record Box<T>(T value) {}
    assertThat(List.of(Custom.class, Required.class, Box.class, String.class, Map.class))
        .allMatch(type -> PlainClass.of(type) == null);
  }
}
