package dev.kindling.io;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.YearMonth;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The values in the committed sample files. The files name these classes, so they keep their names.
 */
final class StoredSamples {
  private StoredSamples() {}

  enum Suit {
    CLUBS,
    HEARTS {
      @Override
      public String toString() {
        return "with a body";
      }
    }
  }

  record Card(Suit suit, int rank, List<String> notes) {}

  static final class Node {
    String name;
    Node next;

    Node(String name) {
      this.name = name;
    }
  }

  static List<Object> values() {
    Card card = new Card(Suit.HEARTS, 7, List.of("x"));
    Node ring = new Node("first");
    ring.next = new Node("second");
    ring.next.next = ring;
    return Arrays.asList(
        null,
        true,
        (byte) -1,
        (short) -2,
        'é',
        Integer.MIN_VALUE,
        Long.MAX_VALUE,
        Float.NaN,
        -0.0,
        "",
        "é",
        "中\uD83D",
        "x".repeat(300),
        new byte[] {1, -1},
        new int[] {1},
        new long[] {2},
        new double[] {3},
        new float[] {4},
        new short[] {5},
        new char[] {'6'},
        new boolean[] {true},
        new String[][] {{"a", null}},
        new Card[] {card},
        new Tuple2<>(1, null),
        new Tuple3<>(1, 2L, "3"),
        new Tuple4<>(1, 2, 3, card),
        Optional.of(1),
        Optional.empty(),
        java.util.Optional.of("a"),
        java.util.Optional.empty(),
        Suit.CLUBS,
        DayOfWeek.MONDAY,
        card,
        ring,
        new ArrayList<>(Arrays.asList(1, null)),
        List.of(1, 2, 3),
        new HashSet<>(List.of(1)),
        new LinkedHashSet<>(List.of(2, 1)),
        new HashMap<>(Map.of("k", card)),
        new LinkedHashMap<>(Map.of(1, 2)),
        LocalDate.of(2024, 2, 29),
        Instant.ofEpochSecond(-1, 5),
        new UUID(1, 2),
        new BigDecimal("1.50"),
        BigInteger.TEN.pow(30),
        Duration.ofDays(1),
        new TreeMap<>(Map.of("k", card)),
        Map.of("k", new Tuple2<>(card, 1)),
        Set.of(Suit.CLUBS),
        Arrays.asList(card, card));
  }

  static final class Packed implements Serializable {
    private static final long serialVersionUID = 1;
    transient String text = "packed";

    private void writeObject(ObjectOutputStream out) throws IOException {
      out.defaultWriteObject();
      out.writeUTF(text);
      out.writeObject(Suit.CLUBS);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      text = in.readUTF();
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Packed that && text.equals(that.text);
    }

    @Override
    public int hashCode() {
      return text.hashCode();
    }
  }

  @SuppressWarnings({"JdkObsolete", "JavaUtilDate"}) // Users have those too.
  static List<Object> moreValues() {
    String large = "y".repeat(2000);
    ZonedDateTime time = ZonedDateTime.parse("2020-10-25T02:30:01.000000002+01:00[Europe/Paris]");
    return List.of(
        new Packed(),
        List.of(large, large),
        time,
        time.toOffsetDateTime(),
        time.toLocalDateTime(),
        time.toLocalTime(),
        YearMonth.of(2020, 2),
        new Date(-1),
        new java.sql.Date(2),
        java.sql.Timestamp.from(time.toInstant()),
        new LinkedList<>(List.of(1)),
        new TreeSet<>(List.of(2, 1)),
        new ConcurrentHashMap<>(Map.of(1, 2)),
        EnumSet.of(Suit.HEARTS),
        Collections.unmodifiableList(new ArrayList<>(List.of(1))),
        Collections.emptyList(),
        Collections.emptySet(),
        Collections.emptyMap(),
        OptionalInt.of(1),
        OptionalLong.of(2),
        OptionalDouble.of(3),
        Path.of("a"),
        StandardCharsets.UTF_16,
        ByteBuffer.wrap(new byte[] {1}),
        Map.entry(1, 2),
        new TreeMap<>(Map.of(1, 2)).keySet(),
        new HashMap<>(Map.of(1, 2)).keySet(),
        new ArrayList<>(List.of(1, 2)).subList(0, 1),
        int.class,
        Card.class);
  }
}
