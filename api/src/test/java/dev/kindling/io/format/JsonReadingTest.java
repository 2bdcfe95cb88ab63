package dev.kindling.io.format;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.annotation.JsonAlias;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import dev.kindling.JsonOptions;
import dev.kindling.KindlingContext;
import dev.kindling.core.LongAccumulator;
import dev.kindling.io.FileTestBase;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonReadingTest extends FileTestBase {
  record Item(int id, String itemName) {}

  record Event(LocalDate day, Instant at) {}

  private <T> List<T> read(String text, Class<T> type) throws IOException {
    return sc().jsonFile(file("in.json", text), type).collect();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"id\":1,\"itemName\":\"é\"}\n{\"id\":2,\"other\":[{}]}\n",
        "\r\n{\"id\":1,\"itemName\":\"\\u00e9\"}\r\n \r\n{\"id\":\"2\",\"itemName\":null}",
        "[{\"id\":1,\"itemName\":\"é\"},{\"id\":2}]",
        "\n[\n  {\n    \"id\": 1,\n    \"itemName\": \"é\"\n  },\n  {\"id\": 2}\n]\n",
        "{\n  \"id\": 1,\n  \"itemName\": \"é\"\n}\n{\n  \"id\": 2\n}\n"
      })
  void everyLayoutReadsAlike(String text) throws IOException {
    for (String charset : List.of("UTF-8", "UTF-16LE")) {
      assertThat(
              sc().jsonFile(file(charset, ("\uFEFF" + text).getBytes(charset)), Item.class)
                  .collect())
          .containsExactly(new Item(1, "é"), new Item(2, null));
    }
  }

  @Test
  void valuesMayBeMapsListsOrScalars() throws IOException {
    assertThat(read("[{\"a\":[1,\"x\"]}]", Map.class))
        .isEqualTo(List.of(Map.of("a", List.of(1, "x"))));
    assertThat(read("[1]\n[2]\n", List.class)).isEqualTo(List.of(List.of(1), List.of(2)));
    assertThat(read("[1,null]", Long.class)).containsExactly(1L, null);
    assertThat(read("{\"id\":3.0}", Item.class)).containsExactly(new Item(3, null));
    fails(() -> read("200", Byte.class), "out of range");
    assertThat(read("", Item.class)).isEmpty();
    assertThat(read("[]", Item.class)).isEmpty();
    fails(() -> read("[1]\n[2]\n", Long.class), "line 2", "more follows the array");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"id\":1.5}",
        "{\"id\":null}",
        "{}",
        "{\"id\":\"x\"}",
        "{\"id\":3000000000}",
        "{\"id\":1",
        "{\"id\":1,\"id\":2}",
        "{\"id\":1} 2",
        "oops"
      })
  void aBadLineIsPlacedOrCounted(String line) throws IOException {
    String good = "{\"id\":1}\n".repeat(20);
    fails(
        () -> read(good + line + "\n", Item.class),
        path("in.json") + ", line 21, column ",
        "skippingBadRows");
    LongAccumulator skipped = sc().longAccumulator();
    assertThat(
            sc().jsonFile(
                    file("twice", line + "\n" + good + line),
                    Item.class,
                    JsonOptions.defaults().skippingBadRows(skipped))
                .count())
        .isEqualTo(20);
    assertThat(skipped.sum()).isEqualTo(2);
  }

  @Test
  void anArraySkipsBadRowsButNotBrokenSyntax() throws IOException {
    LongAccumulator skipped = sc().longAccumulator();
    JsonOptions skipping = JsonOptions.defaults().skippingBadRows(skipped);
    String text = "[{\"id\":1},\n{\"id\":{\"a\":[1]},\"b\":2},7,[1],{},{\"id\":2}]";
    fails(() -> read(text, Item.class), "line 2, column 7 (id)");
    assertThat(sc().jsonFile(path("in.json"), Item.class, skipping).map(Item::id).collect())
        .containsExactly(1, 2);
    assertThat(skipped.sum()).isEqualTo(4);
    fails(
        () -> sc().jsonFile(file("cut", "[{\"id\":1},\n{\"id\":2}"), Item.class, skipping).count(),
        path("cut") + ", line 2");
  }

  @Test
  void nothingIsGuessed() throws IOException {
    fails(() -> read("{\"id\":1,\"item_name\":\"x\"}", Item.class), "item_name", "@JsonAlias");
    fails(() -> read("{\"at\":1700000000000}", Event.class), "(at)", "unit");
    fails(() -> read("{\"day\":\"01/02/2024\"}", Event.class), "(day)", "@JsonFormat");
    fails(() -> read("{\"day\":\"2024-01-02T10:00\"}", Event.class), "(day)");
    assertThat(read("{\"day\":\"2 Jan 2024\",\"at\":\"2024-01-02 01:00:00+01:00\"}", Event.class))
        .containsExactly(
            new Event(LocalDate.of(2024, 1, 2), Instant.parse("2024-01-02T00:00:00Z")));
  }

  record Values(
      Boolean on,
      Double wide,
      Float narrow,
      Character letter,
      boolean[] flags,
      double[] series,
      List<Double> list,
      OptionalDouble maybe) {}

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\"on\":7",
        "\"on\":1.0",
        "\"flags\":[7]",
        "\"wide\":1e400",
        "\"wide\":-1e-400",
        "\"wide\":\"1e400\"",
        "\"wide\":\"3d\"",
        "\"narrow\":1e39",
        "\"letter\":65",
        "\"series\":[1e400]",
        "\"list\":[1e400]",
        "\"maybe\":1e400"
      })
  void noValueBecomesAnother(String member) {
    fails(() -> read("{" + member + "}", Values.class), "line 1", "(" + member.split("\"", -1)[1]);
  }

  @Test
  void zeroAndOneAreTruthValues() throws IOException {
    assertThat(read("0\n1\ntrue", Boolean.class)).containsExactly(false, true, true);
  }

  @Test
  void anOpenTypeKeepsEveryDigit() throws IOException {
    String numbers = "[1.5,0.10000000000000001,1e300,12345678901234567.89,1e400,1e-400]";
    List<Number> expected =
        List.of(
            1.5,
            0.1,
            1e300,
            new BigDecimal("12345678901234567.89"),
            new BigDecimal("1e400"),
            new BigDecimal("1e-400"));
    assertThat(read("{\"v\":" + numbers + "}", Map.class))
        .isEqualTo(List.of(Map.of("v", expected)));
    assertThat(read(numbers, Number.class)).isEqualTo(expected);
    record Open(List<Object> v) {}
    assertThat(sc().csvFile(file("in.csv", "v\n\"" + numbers + "\"\n"), Open.class).first().v())
        .isEqualTo(expected);
  }

  record Person(String name, @JsonAlias("town") String city) {}

  @JsonInclude(JsonInclude.Include.NON_NULL)
  record Terse(String name) {}

  @Test
  void aValueMustFillAField() throws IOException {
    String wrapper = "{\"data\":[{\"name\":\"Ada\",\"id\":1}]}";
    fails(() -> read(wrapper, Person.class), "line 1", "fills no field", "[data]", "withArrayAt");
    fails(() -> read(wrapper, Item.class), "fills no field");
    fails(() -> read("[" + wrapper + "]", Terse.class), "fills no field");
    fails(() -> read("{}", Person.class), "fills no field");
    assertThat(read("{}", Terse.class)).containsExactly(new Terse(null));
    assertThat(read("[{\"x\":{},\"town\":\"Oslo\"},{\"name\":null}]", Person.class))
        .containsExactly(new Person(null, "Oslo"), new Person(null, null));
  }

  static final class Home {
    @JsonAlias({"town", "place"})
    String city;

    Home next;
  }

  static final class Flat {
    @JsonUnwrapped Home home;
  }

  @Test
  void aFieldMayBeGivenUnderOnlyOneOfItsNames() throws IOException {
    String both = "{\"city\":\"Oslo\",\"name\":\"Ada\",\"town\":\"Rome\"}";
    fails(() -> read(both, Person.class), "line 1", "'city' and 'town' both fill the field city");
    fails(() -> read("[" + both + "]", Person.class), "both fill");
    fails(() -> read("{\"place\":null,\"town\":\"Rome\"}", Home.class), "'place' and 'town'");
    fails(() -> read("{\"next\":" + both + "}", Home.class), "both fill");

    Home apart =
        read("[{\"town\":\"a\",\"next\":{\"city\":\"b\"},\"x\":{\"city\":1}}]", Home.class).get(0);
    assertThat(apart.city + apart.next.city).isEqualTo("ab");
    assertThat(read("{\"city\":\"Oslo\"}", Flat.class).get(0).home.city).isEqualTo("Oslo");
  }

  @Test
  void rowsMayLieInsideWrappers() throws IOException {
    String page = "{\"x\":{\"data\":1},\"data\":{\"n\":[2],\"items\":[%s],\"y\":[{}]},\"z\":0}\n";
    String path =
        file(
            "pages",
            page.formatted("{\"id\":1},{\"id\":[]},{\"id\":2}")
                + page.formatted("")
                + page.formatted("{\"id\":3}"));
    LongAccumulator skipped = sc().longAccumulator();
    JsonOptions options = JsonOptions.defaults().skippingBadRows(skipped);
    assertThat(
            sc().jsonFile(path, Item.class, options.withArrayAt("data", "items"))
                .map(Item::id)
                .collect())
        .containsExactly(1, 2, 3);
    assertThat(skipped.sum()).isEqualTo(1);
    fails(() -> sc().jsonFile(path, Item.class, options.withArrayAt("rows")).count(), "'rows'");
    fails(() -> sc().jsonFile(path, Item.class, options.withArrayAt("data")).count(), "an array");
  }

  @Test
  void limitsNameTheirSettings() throws IOException {
    String deepest = "{\"a\":".repeat(200) + 1 + "}".repeat(200);
    assertThat(sc().jsonFile(file("fits", "[" + deepest + "]"), Map.class).count()).isEqualTo(1);
    fails(() -> read("{\"a\":" + deepest + "}", Map.class), "line 1", "kindling.limits.nesting");
    fails(() -> read("[".repeat(100_000), Object.class), "kindling.limits.nesting");
    try (KindlingContext small = with("kindling.limits.record-size", "1k")) {
      assertThat(
              small
                  .jsonFile(
                      file("many", "[" + "{\"id\":1},".repeat(9000) + "{\"id\":1}]"), Item.class)
                  .count())
          .isEqualTo(9001);
      for (int length : new int[] {2000, 200_000}) {
        String large = "{\"id\":1,\"itemName\":\"" + "x".repeat(length) + "\"}";
        fails(
            () -> small.jsonFile(file("line", large), Item.class).count(),
            "kindling.limits.record-size");
        fails(
            () -> small.jsonFile(file("array", "[" + large + "]"), Item.class).count(),
            "kindling.limits.record-size");
      }
    }
  }
}
