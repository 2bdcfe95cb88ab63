package dev.kindling.objects.model;

import static java.util.Objects.requireNonNull;

import dev.kindling.objects.codec.TaskList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's collections that are wholly described by their elements and one number, the header. The
 * header of a hash table is its capacity, so that a copy iterates in the same order.
 */
public enum Container {
  // Stored files name these by position, so new ones go at the end.
  ARRAY_LIST,
  HASH_SET,
  LINKED_HASH_SET,
  HASH_MAP,
  LINKED_HASH_MAP,
  LINKED_LIST,
  ARRAY_DEQUE,
  TREE_SET,
  TREE_MAP,
  IMMUTABLE_LIST,
  IMMUTABLE_SET,
  IMMUTABLE_MAP,
  EMPTY_LIST,
  EMPTY_SET,
  EMPTY_MAP;

  /** The header of an instance that is more than its elements, as one with a comparator is. */
  public static final int UNFIT = -1;

  private static final Map<Class<?>, Container> BY_CLASS =
      Map.ofEntries(
          Map.entry(ArrayList.class, ARRAY_LIST),
          Map.entry(HashSet.class, HASH_SET),
          Map.entry(LinkedHashSet.class, LINKED_HASH_SET),
          Map.entry(HashMap.class, HASH_MAP),
          Map.entry(LinkedHashMap.class, LINKED_HASH_MAP),
          Map.entry(LinkedList.class, LINKED_LIST),
          Map.entry(ArrayDeque.class, ARRAY_DEQUE),
          Map.entry(TreeSet.class, TREE_SET),
          Map.entry(TreeMap.class, TREE_MAP),
          Map.entry(List.of().getClass(), IMMUTABLE_LIST),
          Map.entry(List.of(1).getClass(), IMMUTABLE_LIST),
          Map.entry(Set.of().getClass(), IMMUTABLE_SET),
          Map.entry(Set.of(1).getClass(), IMMUTABLE_SET),
          Map.entry(Map.of().getClass(), IMMUTABLE_MAP),
          Map.entry(Map.of(1, 1).getClass(), IMMUTABLE_MAP),
          Map.entry(Collections.emptyList().getClass(), EMPTY_LIST),
          Map.entry(Collections.emptySet().getClass(), EMPTY_SET),
          Map.entry(Collections.emptyMap().getClass(), EMPTY_MAP));

  /** A class of its own, so that a program without such collections never looks into them. */
  private static final class Internals {
    static final FieldModel TABLE = field(HashMap.class, "table");
    static final FieldModel MAP_OF_SET = field(HashSet.class, "map");
    static final FieldModel ACCESS_ORDER = field(LinkedHashMap.class, "accessOrder");
    static final FieldModel ALLOWS_NULLS = field(List.of().getClass(), "allowNulls");
    static final FieldModel MAP_OF_TREE = field(TreeSet.class, "m");

    private static FieldModel field(Class<?> type, String name) {
      return requireNonNull(FieldModel.find(type, name), name);
    }
  }

  static @Nullable Container of(Class<?> type) {
    return TaskList.class.isAssignableFrom(type) ? ARRAY_LIST : BY_CLASS.get(type);
  }

  public boolean isMap() {
    return this == HASH_MAP
        || this == LINKED_HASH_MAP
        || this == TREE_MAP
        || this == IMMUTABLE_MAP
        || this == EMPTY_MAP;
  }

  /** Returns whether {@link #create} gives the copy itself, and not just a builder of it. */
  public boolean isMutable() {
    return compareTo(TREE_MAP) <= 0;
  }

  public int header(Object container) {
    if (this == ARRAY_LIST) {
      return 0;
    }
    if (this == HASH_MAP || this == HASH_SET) {
      Object map = this == HASH_MAP ? container : Internals.MAP_OF_SET.get(container);
      return Internals.TABLE.get(requireNonNull(map)) instanceof Object[] table
          ? Integer.numberOfTrailingZeros(table.length)
          : 4;
    }
    return switch (this) {
      case LINKED_HASH_MAP -> (int) Internals.ACCESS_ORDER.getBits(container);
      // A TreeSet may also be a view of part of another, with bounds.
      case TREE_SET ->
          Internals.MAP_OF_TREE.get(container) instanceof TreeMap<?, ?> map ? header(map) : UNFIT;
      case TREE_MAP -> header((TreeMap<?, ?>) container);
      case IMMUTABLE_LIST ->
          container.getClass() == Internals.ALLOWS_NULLS.owner()
              ? (int) Internals.ALLOWS_NULLS.getBits(container)
              : 0;
      default -> 0;
    };
  }

  private static int header(SortedMap<?, ?> map) {
    return map.comparator() == null ? 0 : UNFIT;
  }

  /** Returns a collection or a map to add the elements to. */
  @SuppressWarnings("JdkObsolete") // The copy has the class of the original.
  public Object create(int size, int header) {
    if (this == ARRAY_LIST) {
      return new ArrayList<>(size);
    }
    if (this == HASH_MAP) {
      return new HashMap<>(1 << header);
    }
    int capacity = size + size / 3 + 1;
    return switch (this) {
      case HASH_SET -> new HashSet<>(1 << header);
      case LINKED_HASH_SET -> new LinkedHashSet<>(capacity);
      case LINKED_HASH_MAP, IMMUTABLE_MAP, EMPTY_MAP ->
          new LinkedHashMap<>(capacity, 0.75f, header != 0);
      case LINKED_LIST -> new LinkedList<>();
      case ARRAY_DEQUE -> new ArrayDeque<>(size);
      case TREE_SET -> new TreeSet<>();
      case TREE_MAP -> new TreeMap<>();
      default -> new ArrayList<>(size);
    };
  }

  /** Turns what {@link #create} gave, now filled, into the copy. */
  public Object finish(Object filled, int header) {
    if (isMutable()) {
      return filled;
    }
    return switch (this) {
      case IMMUTABLE_LIST ->
          header == 0 ? List.copyOf((List<?>) filled) : ((List<?>) filled).stream().toList();
      case IMMUTABLE_SET -> Set.of(((List<?>) filled).toArray());
      case IMMUTABLE_MAP -> Map.copyOf((Map<?, ?>) filled);
      case EMPTY_LIST -> Collections.emptyList();
      case EMPTY_SET -> Collections.emptySet();
      default -> Collections.emptyMap();
    };
  }
}
