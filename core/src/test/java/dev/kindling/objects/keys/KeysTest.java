package dev.kindling.objects.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.lineage.CurrentTask;
import java.time.DayOfWeek;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class KeysTest {
  record Slot(DayOfWeek day, Object detail) {}

  record Name(String text) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Name that && text.equalsIgnoreCase(that.text);
    }

    @Override
    public int hashCode() {
      return text.toLowerCase(Locale.ROOT).hashCode();
    }
  }

  static final class Bare {
    final Object value;

    Bare(Object value) {
      this.value = value;
    }
  }

  @SuppressWarnings("EqualsHashCode") // The mistake under test.
  static final class HalfDone {
    @Override
    public boolean equals(Object other) {
      return other instanceof HalfDone;
    }
  }

  private static final List<UnaryOperator<Object>> WRAPPERS =
      List.of(
          key -> new Tuple2<>(1, key),
          key -> new Tuple3<>(key, null, 1),
          key -> new Tuple4<>(1, 2, 3, key),
          key -> new Slot(DayOfWeek.MONDAY, key),
          Bare::new,
          key -> new Object[] {key},
          List::of,
          Set::of,
          key -> Map.of("k", key),
          key -> Map.of(key, 1),
          key -> Map.entry(key, 1),
          Optional::of,
          java.util.Optional::of,
          key -> new ArrayDeque<>(List.of(key)));

  private static Object nest(Object core, List<Integer> wrappers) {
    Object key = core;
    for (int wrapper : wrappers) {
      key = WRAPPERS.get(wrapper).apply(key);
    }
    return key;
  }

  @Provide
  Arbitrary<List<Integer>> wrappers() {
    return Arbitraries.integers().between(0, WRAPPERS.size() - 1).list().ofMaxSize(5);
  }

  private static void assertSameKey(Object left, Object right) {
    assertThat(Keys.equal(left, right) && Keys.equal(right, left)).isTrue();
    assertThat(Keys.hash(left)).isEqualTo(Keys.hash(right));
    assertThat(Keys.place(left)).isEqualTo(Keys.place(right));
    assertThat(Keys.wideHash(left)).isEqualTo(Keys.wideHash(right));
  }

  @Property(seed = "3", tries = 300)
  void keysCompareByValueAtAnyDepth(@ForAll("wrappers") List<Integer> wrappers, @ForAll int n) {
    assertSameKey(nest(new int[] {n}, wrappers), nest(new int[] {n}, wrappers));
    assertSameKey(nest(new Name("a" + n), wrappers), nest(new Name("A" + n), wrappers));
    assertThat(Keys.equal(nest(new int[] {n}, wrappers), nest(new int[] {n + 1}, wrappers)))
        .isFalse();
  }

  /** Runs some code as a task of a cluster would. */
  private static <T> T onCluster(Supplier<T> code) {
    CurrentTask.set(new ClusterTask());
    try {
      return code.get();
    } finally {
      CurrentTask.clear();
    }
  }

  private static int placeOnCluster(Object key) {
    return onCluster(() -> Keys.place(key));
  }

  @Property(seed = "4", tries = 100)
  void anEnumIsPlacedAlikeInEveryJvmAtAnyDepth(@ForAll("wrappers") List<Integer> wrappers) {
    assertThat(placeOnCluster(nest(DayOfWeek.MONDAY, wrappers)))
        .isEqualTo(placeOnCluster(nest(Elsewhere.MONDAY, wrappers)));
  }

  @Property(seed = "5", tries = 100)
  void stringsAndNumbersArePlacedByHashCode(@ForAll String text, @ForAll long number) {
    for (Object key : List.of(text, number, (int) number, (double) number)) {
      assertThat(Keys.partition(key, 7)).isEqualTo(Math.floorMod(key.hashCode(), 7));
      assertThat(Keys.partition(key, 8)).isEqualTo(Math.floorMod(key.hashCode(), 8));
    }
    assertThat(Keys.partition(null, 7)).isZero();
  }

  @Test
  void collectionsFollowTheirInterfacesAndNumbersTheirClasses() {
    assertSameKey(List.of(1, 2), new CopyOnWriteArrayList<>(List.of(1, 2)));
    assertSameKey(new TreeSet<>(List.of(2, 1)), new LinkedHashSet<>(List.of(2, 1)));
    assertSameKey(Double.NaN, 0.0 / 0);
    assertThat(Keys.equal(1, 1L) || Keys.equal(List.of(1), Set.of(1)) || Keys.equal(0.0, -0.0))
        .isFalse();
  }

  @Test
  void aKeyThatCouldNeverMeetItsCopyIsRefused() {
    assertThatThrownBy(() -> Keys.hash(new Object())).hasMessageContaining("equal only to itself");
    assertThatThrownBy(() -> Keys.hash(new HalfDone()))
        .hasMessageContaining("HalfDone")
        .hasMessageContaining("no hashCode");
  }

  /**
   * Its constants stand for one enum's in two JVMs: they have the same name and another identity.
   */
  enum Elsewhere {
    MONDAY
  }

  static final class Lenient {
    final Object day;
    final int hour;

    Lenient(Object day, int hour) {
      this.day = day;
      this.hour = hour;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Lenient that && day.equals(that.day) && hour == that.hour;
    }

    @Override
    public int hashCode() {
      return Objects.hash(day, hour);
    }
  }

  record Strict(Enum<?> day, int hour) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Strict that && day.equals(that.day) && hour == that.hour;
    }

    @Override
    public int hashCode() {
      return 31 * day.hashCode() + hour;
    }
  }

  @Property(seed = "6", tries = 100)
  void anOwnHashOfAnEnumIsPlacedAlikeInEveryJvm(@ForAll("wrappers") List<Integer> wrappers) {
    for (java.util.function.Function<Enum<?>, Object> key :
        List.<java.util.function.Function<Enum<?>, Object>>of(
            day -> nest(new Lenient(day, 9), wrappers),
            day -> nest(new Strict(day, 9), wrappers),
            day -> new Lenient(nest(day, wrappers), 9))) {
      assertThat(placeOnCluster(key.apply(DayOfWeek.MONDAY)))
          .isEqualTo(placeOnCluster(key.apply(Elsewhere.MONDAY)));
    }
  }

  @Test
  void suchKeysSpreadAndAreToldApartByAllTheirFields() {
    Set<Integer> places = new HashSet<>();
    Set<Long> fingerprints = new HashSet<>();
    for (DayOfWeek day : DayOfWeek.values()) {
      for (int hour = 0; hour < 24; hour++) {
        for (Object key : List.of(new Lenient(day, hour), new Strict(day, 24 + hour))) {
          places.add(placeOnCluster(key));
          fingerprints.add(onCluster(() -> Keys.fingerprint(key)));
        }
      }
    }
    assertThat(places).hasSize(2 * 7 * 24);
    assertThat(fingerprints).hasSize(2 * 7 * 24);
    assertThat(onCluster(() -> Keys.fingerprint(new Lenient(DayOfWeek.MONDAY, 9))))
        .isEqualTo(onCluster(() -> Keys.fingerprint(new Lenient(Elsewhere.MONDAY, 9))));
  }

  /** Either field makes two keys equal, so neither can place them. */
  static final class Either {
    final int left;
    final int right;
    int hash;

    Either(int left, int right) {
      this.left = left;
      this.right = right;
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Either that && (left == that.left || right == that.right);
    }

    @Override
    public int hashCode() {
      return hash != 0 ? hash : (hash = Either.class.hashCode());
    }
  }

  @Test
  void whatCannotBeProvenGetsOnePlaceOrARefusal() {
    assertThat(placeOnCluster(new Either(1, 2))).isEqualTo(placeOnCluster(new Either(3, 4)));
    assertThatThrownBy(() -> onCluster(() -> Keys.hash(new Either(1, 2))))
        .hasMessageContainingAll("Either.hash", "transient");
    assertThatThrownBy(() -> onCluster(() -> Keys.fingerprint(new Either(1, 2))))
        .hasMessageContaining("distinct().count()");
  }

  @Test
  void aHashThatIsProvenStableIsUsedAsItIs() {
    assertThat(placeOnCluster(new Name("Ada"))).isEqualTo("ada".hashCode());
  }

  @SuppressWarnings("serial")
  static final class AnyOrder extends ArrayList<Integer> {
    AnyOrder(Integer... elements) {
      super(List.of(elements));
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof AnyOrder that && new HashSet<>(this).equals(new HashSet<>(that));
    }

    @Override
    public int hashCode() {
      return new HashSet<>(this).hashCode();
    }
  }

  @Test
  void aListWithAnEqualsOfItsOwnIsComparedByThat() {
    assertSameKey(new AnyOrder(1, 2), new AnyOrder(2, 1));
    assertThatThrownBy(() -> placeOnCluster(new AnyOrder(1, 2))).hasMessageContaining("AnyOrder");
  }

  @Test
  void naturalOrderPutsNullsFirstAndGoesByElement() {
    for (List<?> ascending :
        List.<List<?>>of(
            Arrays.asList(null, "", "a", "b"),
            List.of(Double.NEGATIVE_INFINITY, -0.0, 0.0, Double.NaN),
            List.of(new byte[0], new byte[] {1}, new byte[] {-1}),
            List.of(new int[] {-1, 5}, new int[] {1}, new int[] {1, 0}),
            List.of(List.of(), List.of(1, 9), List.of(2)),
            List.of(new Tuple2<>(null, 2), new Tuple2<>("a", 1), new Tuple2<>("a", 2)))) {
      for (int i = 0; i < ascending.size(); i++) {
        for (int j = 0; j < ascending.size(); j++) {
          assertThat(
                  Integer.signum(
                      NaturalOrder.ASCENDING.compare(ascending.get(i), ascending.get(j))))
              .isEqualTo(Integer.compare(i, j));
          assertThat(
                  Integer.signum(
                      NaturalOrder.DESCENDING.compare(ascending.get(i), ascending.get(j))))
              .isEqualTo(Integer.compare(j, i));
        }
      }
    }
    assertThatThrownBy(() -> NaturalOrder.compareValues(new Bare(1), new Bare(2)))
        .hasMessageContaining("pass a Comparator");
  }
}
