package dev.kindling.io;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;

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
}
