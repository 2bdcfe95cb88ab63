package dev.kindling.objects.model;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.Tuple2;
import dev.kindling.util.Casts;
import java.net.URI;
import java.sql.Time;
import java.time.MonthDay;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.Currency;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's classes that serialize themselves, each as a plainer value that says the same. A bean
 * that holds one then keeps its generated codec. Surrogates are never stored.
 *
 * @param type the exact class
 * @param to gives the plainer value, or null for an instance that is more than that
 * @param from makes the copy from a copy of the plainer value
 */
public record Surrogate<T, S>(Class<?> type, Function<T, @Nullable S> to, Function<S, T> from) {
  /** A class of its own, so that only a program with such values loads them all. */
  @SuppressWarnings({"JdkObsolete", "JavaUtilDate"}) // Users have those too.
  private static final class Known {
    static final FieldModel WRAPPED = field(Collections.unmodifiableList(new ArrayList<>()), "c");
    static final FieldModel KEY_TYPE = field(new EnumMap<>(Container.class), "keyType");
    static final List<Surrogate<?, ?>> ALL =
        List.of(
            of(Year.class, Year::getValue, Year::of),
            of(
                YearMonth.class,
                month -> new int[] {month.getYear(), month.getMonthValue()},
                parts -> YearMonth.of(parts[0], parts[1])),
            of(
                MonthDay.class,
                day -> new int[] {day.getMonthValue(), day.getDayOfMonth()},
                parts -> MonthDay.of(parts[0], parts[1])),
            of(
                Period.class,
                span -> new int[] {span.getYears(), span.getMonths(), span.getDays()},
                parts -> Period.of(parts[0], parts[1], parts[2])),
            of(
                OffsetTime.class,
                time -> new Tuple2<>(time.toLocalTime(), time.getOffset()),
                parts -> OffsetTime.of(parts._1, parts._2)),
            of(ZoneOffset.class, ZoneOffset::getTotalSeconds, ZoneOffset::ofTotalSeconds),
            new Surrogate<ZoneId, String>(
                ZoneId.ofOffset("UTC", ZoneOffset.MAX).getClass(), ZoneId::getId, ZoneId::of),
            of(Time.class, Time::getTime, Time::new),
            of(URI.class, URI::toString, URI::create),
            of(Currency.class, Currency::getCurrencyCode, Currency::getInstance),
            of(Locale.class, Known::tagOf, Locale::forLanguageTag),
            of(BitSet.class, BitSet::toLongArray, (long[] words) -> BitSet.valueOf(words)),
            of(StringBuilder.class, StringBuilder::toString, StringBuilder::new),
            unmodifiable(new ArrayList<>()),
            unmodifiable(new LinkedList<>()),
            new Surrogate<List<Object>, Object[]>(
                CopyOnWriteArrayList.class, List::toArray, CopyOnWriteArrayList::new),
            new Surrogate<PriorityQueue<Object>, Object[]>(
                PriorityQueue.class,
                queue -> queue.comparator() == null ? queue.toArray() : null,
                heap -> new PriorityQueue<>(Arrays.asList(heap))),
            new Surrogate<Map<Object, Object>, Tuple2<Object[], Object[]>>(
                ConcurrentHashMap.class,
                Known::entriesOf,
                entries -> fill(new ConcurrentHashMap<>(), entries)),
            enumMap(),
            enumSet());

    private static FieldModel field(Object example, String name) {
      return requireNonNull(FieldModel.find(example.getClass(), name), name);
    }

    private static <T, S> Surrogate<T, S> of(
        Class<T> type, Function<T, @Nullable S> to, Function<S, T> from) {
      return new Surrogate<>(type, to, from);
    }

    private static @Nullable String tagOf(Locale locale) {
      String tag = locale.toLanguageTag();
      return Locale.forLanguageTag(tag).equals(locale) ? tag : null;
    }

    /** The wrapped list goes as itself, since the record may hold it elsewhere too. */
    private static Surrogate<List<?>, List<?>> unmodifiable(List<?> example) {
      Class<?> type = Collections.unmodifiableList(example).getClass();
      return new Surrogate<>(
          type,
          view ->
              WRAPPED.get(view) instanceof List<?> list
                      && Collections.unmodifiableList(list).getClass() == type
                  ? list
                  : null,
          Collections::unmodifiableList);
    }

    /** In one pass, as another thread may be changing the map. */
    private static Tuple2<Object[], Object[]> entriesOf(Map<?, ?> map) {
      List<Object> keys = new ArrayList<>(map.size());
      List<Object> values = new ArrayList<>(map.size());
      map.forEach(
          (key, value) -> {
            keys.add(key);
            values.add(value);
          });
      return new Tuple2<>(keys.toArray(), values.toArray());
    }

    private static <K> Map<K, Object> fill(Map<K, Object> map, Tuple2<Object[], Object[]> entries) {
      for (int i = 0; i < entries._1.length; i++) {
        map.put(Casts.to(entries._1[i]), entries._2[i]);
      }
      return map;
    }

    /** Any constant stands for the enum, which an empty map has to remember too. */
    private static <E extends Enum<E>>
        Surrogate<Map<E, Object>, Tuple2<E, Tuple2<Object[], Object[]>>> enumMap() {
      return new Surrogate<>(
          EnumMap.class,
          map -> {
            E[] constants = Casts.<Class<E>>to(KEY_TYPE.get(map)).getEnumConstants();
            return constants.length == 0 ? null : new Tuple2<>(constants[0], entriesOf(map));
          },
          parts -> fill(new EnumMap<>(parts._1.getDeclaringClass()), parts._2));
    }

    private static <E extends Enum<E>> Surrogate<EnumSet<E>, Tuple2<E, Object[]>> enumSet() {
      return new Surrogate<>(
          EnumSet.noneOf(Container.class).getClass(),
          set -> {
            EnumSet<E> some = set.isEmpty() ? EnumSet.complementOf(set) : set;
            return some.isEmpty() ? null : new Tuple2<>(some.iterator().next(), set.toArray());
          },
          parts -> {
            EnumSet<E> set = EnumSet.noneOf(parts._1.getDeclaringClass());
            for (Object constant : parts._2) {
              set.add(Casts.to(constant));
            }
            return set;
          });
    }
  }

  /** Returns the surrogate for exactly this class, or null. */
  public static @Nullable Surrogate<Object, Object> of(Class<?> type) {
    if (ClassModel.isJdks(type)) {
      for (Surrogate<?, ?> each : Known.ALL) {
        if (each.type == type) {
          return Casts.to(each);
        }
      }
    }
    return null;
  }
}
