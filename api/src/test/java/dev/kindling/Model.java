package dev.kindling;

import static dev.kindling.Engines.pair;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the keyed operators mean, in plain collections. */
final class Model {
  private Model() {}

  static <K, V> Map<K, List<V>> groups(List<Tuple2<K, V>> pairs) {
    Map<K, List<V>> groups = new LinkedHashMap<>();
    pairs.forEach(pair -> groups.computeIfAbsent(pair._1, key -> new ArrayList<>()).add(pair._2));
    return groups;
  }

  static <K, V, R> List<Tuple2<K, R>> perKey(
      List<Tuple2<K, V>> pairs, java.util.function.Function<List<V>, R> function) {
    return groups(pairs).entrySet().stream()
        .map(group -> pair(group.getKey(), function.apply(group.getValue())))
        .toList();
  }

  /** A side that is kept makes the other optional, as in the outer joins. */
  static <K, V, W> List<Tuple2<K, Tuple2<Object, Object>>> join(
      List<Tuple2<K, V>> left, List<Tuple2<K, W>> right, boolean keepLeft, boolean keepRight) {
    Map<K, List<V>> lefts = groups(left);
    Map<K, List<W>> rights = groups(right);
    List<Tuple2<K, Tuple2<Object, Object>>> joined = new ArrayList<>();
    for (K key : keys(List.of(lefts, rights))) {
      for (Object one : side(lefts.get(key), keepRight)) {
        for (Object other : side(rights.get(key), keepLeft)) {
          joined.add(pair(key, pair(one, other)));
        }
      }
    }
    return joined;
  }

  private static List<?> side(List<?> values, boolean optional) {
    if (values == null) {
      return optional ? List.of(Optional.empty()) : List.of();
    }
    return optional ? values.stream().map(Optional::ofNullable).toList() : values;
  }

  /** Gives each key with a list of its values for each input. */
  static <K, V> List<Tuple2<K, List<List<V>>>> cogroup(List<List<Tuple2<K, V>>> inputs) {
    List<Map<K, List<V>>> all = inputs.stream().map(Model::groups).toList();
    return keys(all).stream()
        .map(
            key ->
                pair(key, all.stream().map(groups -> groups.getOrDefault(key, List.of())).toList()))
        .toList();
  }

  private static <K> Set<K> keys(List<? extends Map<K, ?>> maps) {
    Set<K> keys = new LinkedHashSet<>();
    maps.forEach(map -> keys.addAll(map.keySet()));
    return keys;
  }

  static Map<Object, Integer> bag(List<?> elements) {
    Map<Object, Integer> counts = new HashMap<>();
    elements.forEach(element -> counts.merge(element, 1, Integer::sum));
    return counts;
  }
}
