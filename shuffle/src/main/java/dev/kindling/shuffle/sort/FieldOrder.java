package dev.kindling.shuffle.sort;

import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.FieldModel;
import dev.kindling.objects.model.ValueTypes;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Date;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Parts of a key, each up or down, that order a sample as its comparator does. Most comparators go
 * by a few fields, and sorting by those as bytes is several times faster than calling one. A sample
 * proves nothing, so {@link ComparatorSort} has the comparator check every pair of neighbours.
 */
final class FieldOrder {
  private static final int MOST_PARTS = 48;
  private static final int MOST_ELEMENTS = 8;
  private static final int DEEPEST = 3;

  /** Gives null for a key that lacks the part. */
  private interface Part {
    @Nullable Object of(@Nullable Object key);

    default <T> Part then(Class<T> type, Function<T, @Nullable Object> step) {
      return key -> {
        Object value = of(key);
        return type.isInstance(value) ? step.apply(type.cast(value)) : null;
      };
    }
  }

  /** A part, with the sign of its change from each key of the sample to the next. */
  private record Candidate(Part part, boolean descending, int[] steps) {
    /** Returns how many open steps it settles, or 0 if it goes against the comparator. */
    int settles(BitSet open, BitSet level) {
      int settled = 0;
      for (int i = 0; i < steps.length; i++) {
        if ((level.get(i) && steps[i] != 0) || (open.get(i) && steps[i] < 0)) {
          return 0;
        }
        settled += open.get(i) ? steps[i] : 0;
      }
      return settled;
    }
  }

  private final Candidate[] chosen;

  private FieldOrder(List<Candidate> chosen) {
    this.chosen = chosen.toArray(Candidate[]::new);
  }

  /** Takes keys in the comparator's order. Returns null if no part of them follows it. */
  static @Nullable FieldOrder find(
      List<@Nullable Object> sample, Comparator<@Nullable Object> order) {
    BitSet open = new BitSet();
    BitSet level = new BitSet();
    for (int i = 0; i + 1 < sample.size(); i++) {
      (order.compare(sample.get(i + 1), sample.get(i)) == 0 ? level : open).set(i);
    }
    List<Part> parts = new ArrayList<>();
    collect(key -> key, sample.get(0), 0, parts);
    List<Candidate> candidates = new ArrayList<>();
    parts.forEach(part -> candidates.addAll(bothWays(part, sample)));
    List<Candidate> chosen = new ArrayList<>();
    while (true) {
      Candidate best = null;
      int most = 0;
      for (Candidate candidate : candidates) {
        int settled = candidate.settles(open, level);
        if (settled > most) {
          most = settled;
          best = candidate;
        }
      }
      if (best == null) {
        return chosen.isEmpty() ? null : new FieldOrder(chosen);
      }
      chosen.add(best);
      for (int i = 0; i < best.steps().length; i++) {
        open.set(i, open.get(i) && best.steps()[i] == 0);
      }
    }
  }

  private static List<Candidate> bothWays(Part part, List<@Nullable Object> sample) {
    SortKey bytes = new SortKey();
    int[] up = new int[sample.size() - 1];
    int[] down = new int[up.length];
    byte[] previous = {};
    for (int i = 0; i < sample.size(); i++) {
      bytes.clear();
      if (!bytes.add(part.of(sample.get(i)), false)) {
        return List.of();
      }
      byte[] current = Arrays.copyOf(bytes.bytes(), bytes.length());
      if (i > 0) {
        up[i - 1] = Integer.signum(Arrays.compareUnsigned(current, previous));
        down[i - 1] = -up[i - 1];
      }
      previous = current;
    }
    return List.of(new Candidate(part, false, up), new Candidate(part, true, down));
  }

  /** Lists what a comparator might look at within a part, given one key's value of it. */
  private static void collect(Part part, @Nullable Object value, int depth, List<Part> parts) {
    if (value == null || depth > DEEPEST || parts.size() >= MOST_PARTS) {
      return;
    }
    if (value instanceof String) {
      parts.add(part);
      parts.add(part.then(String.class, String::length));
      parts.add(part.then(String.class, text -> text.toLowerCase(Locale.ROOT)));
    } else if (value instanceof BigDecimal || value instanceof BigInteger) {
      parts.add(part.then(Number.class, Number::doubleValue));
    } else if (value instanceof Date) {
      parts.add(part.then(Date.class, Date::getTime));
    } else if (value instanceof Enum<?> || ValueTypes.LEAVES.contains(value.getClass())) {
      parts.add(part);
    } else if (value instanceof Object[] array) {
      collect(part.then(Object[].class, Arrays::asList), Arrays.asList(array), depth, parts);
    } else if (value instanceof List<?> list) {
      for (int i = 0; i < Math.min(MOST_ELEMENTS, list.size()); i++) {
        int index = i;
        Part element =
            key ->
                part.of(key) instanceof List<?> all && index < all.size() ? all.get(index) : null;
        collect(element, list.get(i), depth + 1, parts);
      }
    } else if (!value.getClass().getName().startsWith("java.")) {
      for (FieldModel field : ClassModel.of(value.getClass()).fields()) {
        collect(part.then(field.owner(), field::get), field.get(value), depth + 1, parts);
      }
    }
  }

  /** Makes the bytes that a key sorts by, or returns false if it is unlike the sample's. */
  boolean encode(@Nullable Object key, SortKey bytes) {
    bytes.clear();
    for (Candidate next : chosen) {
      if (!bytes.add(next.part().of(key), next.descending())) {
        return false;
      }
    }
    return true;
  }
}
