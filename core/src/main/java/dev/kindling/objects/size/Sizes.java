package dev.kindling.objects.size;

import dev.kindling.core.TaskContext;
import dev.kindling.lineage.Spool;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.codec.TaskList;
import dev.kindling.objects.graph.SharedObjects;
import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.FieldModel;
import dev.kindling.objects.model.Primitives;
import dev.kindling.objects.serial.SharedValue;
import java.lang.ref.Reference;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;

/**
 * Estimates the heap that objects keep alive, through any field, transient ones too. It looks at a
 * few elements of each large array and collection, and scales up. What several records share counts
 * for the first of them.
 */
public final class Sizes {
  private static final int SAMPLE = 12;
  private static final int DEEPEST = 100;
  private static final int MOST_REMEMBERED = 1 << 12;
  private static final long MOST_BYTES_REMEMBERED = 4 << 20;

  /** One measuring of one record. */
  private record Visit(long record) {}

  private IdentityHashMap<Object, Visit> seen = new IdentityHashMap<>(4);
  private IdentityHashMap<Object, Visit> shared = new IdentityHashMap<>(2);
  private final Deque<Object> open = new ArrayDeque<>(4);
  private Visit current = new Visit(0);
  private long unnamed;
  private long bytesRemembered;
  private int measurings;
  private long steps;

  /** Returns the bytes that a record adds to those measured before. */
  public long of(@Nullable Object object) {
    return of(object, --unnamed);
  }

  /** As the other method, for a record that may be measured again, under the same number. */
  public long of(@Nullable Object object, long record) {
    if (++measurings > 4
        && (seen.size() > MOST_REMEMBERED || bytesRemembered > MOST_BYTES_REMEMBERED)) {
      // Only what has proved to be shared is kept alive any longer.
      seen = shared;
      shared = new IdentityHashMap<>(2);
      bytesRemembered = 0;
      measurings = 0;
    }
    current = new Visit(record);
    long size = measure(object, 0);
    bytesRemembered += size;
    return size;
  }

  /** Returns how many objects it has looked at, which is what it has cost. */
  public long steps() {
    return steps;
  }

  /** Follows fields in a loop, so that a long chain of links needs no stack. */
  private long measure(@Nullable Object root, int depth) {
    int below = open.size();
    long size = reach(root);
    while (open.size() > below) {
      size += contents(open.pop(), depth);
    }
    return size;
  }

  /** Returns the size of a small value, or else leaves the object to be looked into. */
  @SuppressWarnings("ReferenceEquality") // A record's visits are equal, and have to be told apart.
  private long reach(@Nullable Object object) {
    steps++;
    if (object instanceof String text && text.length() < SharedObjects.LARGE) {
      return sizeOf(text);
    }
    if (object instanceof Long || object instanceof Double) {
      return 24;
    }
    if (object instanceof Integer) {
      return 16;
    }
    if (object == null || belongsToTheJvm(object)) {
      return 0;
    }
    Visit earlier = seen.put(object, current);
    if (earlier == null || (earlier != current && earlier.record() == current.record())) {
      open.push(object);
    } else if (earlier != current) {
      seen.put(object, earlier);
      shared.put(object, earlier);
    }
    return 0;
  }

  /** Returns whether the object lives on without the record, and may lead to the whole heap. */
  private static boolean belongsToTheJvm(Object object) {
    return object instanceof Enum<?>
        || object instanceof Boolean
        || object instanceof Class<?>
        || object instanceof ClassLoader
        || object instanceof Module
        || object instanceof Thread
        || object instanceof Reference<?>
        || object instanceof Logger
        || object instanceof java.util.logging.Logger
        || object instanceof TaskContext
        || object instanceof SharedValue<?>
        || object instanceof Codecs
        || object instanceof Spool;
  }

  private static long sizeOf(String text) {
    return 44
        + (long) text.length() * (text.isEmpty() || text.charAt(text.length() / 2) < 256 ? 1 : 2);
  }

  private long contents(Object object, int depth) {
    if (object instanceof String text) {
      return sizeOf(text);
    }
    if (object instanceof Object[] array) {
      return 16 + 4L * array.length + elements(Arrays.asList(array), depth);
    }
    Class<?> type = object.getClass();
    if (type.isArray()) {
      return 20
          + (long) Array.getLength(object)
              * Primitives.width(Primitives.codeOf(type.getComponentType()));
    }
    ClassModel model = ClassModel.of(type);
    if (object instanceof TaskList && !(object instanceof RandomAccess)) {
      // A group on disk.
      return 256;
    }
    // These are chains of nodes, which would have to be followed to their ends.
    if (object instanceof Map<?, ?> map && (model.container() != null || isLinkedByJdk(type))) {
      return 64 + 44L * map.size() + elements(map.keySet(), depth) + elements(map.values(), depth);
    }
    if (object instanceof Collection<?> all && model.container() != null) {
      return 48 + (all instanceof RandomAccess ? 6L : 40L) * all.size() + elements(all, depth);
    }
    long size = model.shallowSize();
    if (object instanceof ByteBuffer buffer && buffer.isDirect()) {
      return size + buffer.capacity();
    }
    for (FieldModel field : model.references()) {
      size += reach(field.get(object));
    }
    return size;
  }

  private static boolean isLinkedByJdk(Class<?> type) {
    return type == ConcurrentHashMap.class || type == ConcurrentSkipListMap.class;
  }

  private long elements(Collection<?> all, int depth) {
    int size = all.size();
    long total = 0;
    if (size <= SAMPLE || depth == DEEPEST) {
      for (Object element : all) {
        total += reach(element);
      }
      return total;
    }
    List<?> list = all instanceof List<?> it && all instanceof RandomAccess ? it : null;
    Iterator<?> each = all.iterator();
    long largest = 0;
    for (int i = 0; i < SAMPLE && each.hasNext(); i++) {
      long one =
          measure(
              list == null ? each.next() : list.get((int) ((long) i * size / SAMPLE)), depth + 1);
      total += one;
      largest = Math.max(largest, one);
    }
    // The largest may include what all share. In a sparse table, it may be the only one found.
    long rest = total - largest;
    return rest == 0 && largest < SharedObjects.LARGE
        ? total * size / SAMPLE
        : largest + (long) ((double) rest * (size - 1) / (SAMPLE - 1));
  }
}
