package dev.kindling.objects.size;

import dev.kindling.core.Tuple2;
import dev.kindling.objects.codec.TaskList;
import dev.kindling.util.Fields;
import java.io.ByteArrayOutputStream;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.RandomAccess;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Estimates the heap that objects take. It looks at a few elements of each array and collection and
 * scales up, so a call costs about the same whatever the object's size.
 */
public final class Sizes {
  private static final int SAMPLE = 8;
  private static final int MOST_VISITS = 400;
  private static final int DEEPEST = 64;
  private static final int WORTH_REMEMBERING = 1 << 10;

  /** Large objects already counted: many records may share one. */
  private final Set<Object> counted = Collections.newSetFromMap(new IdentityHashMap<>(2));

  private final @Nullable Object[] path = new Object[DEEPEST];
  private int visits;

  /** Returns the bytes that the object adds to those this instance has measured before. */
  public long of(@Nullable Object object) {
    visits = 0;
    if (counted.size() > 256) {
      counted.clear();
    }
    return measure(object, 0);
  }

  /** Forgets what was measured, for objects that may have grown since. */
  public void forget() {
    if (!counted.isEmpty()) {
      counted.clear();
    }
  }

  private long measure(@Nullable Object object, int depth) {
    if (object == null
        || object instanceof Enum<?>
        || object instanceof Boolean
        || object instanceof Class<?>) {
      return 0;
    }
    if (object instanceof Integer) {
      return 16;
    }
    if (object instanceof Long || object instanceof Double) {
      return 24;
    }
    if (++visits > MOST_VISITS || depth == DEEPEST) {
      return 64;
    }
    for (int i = 0; i < depth; i++) {
      if (path[i] == object) {
        return 0;
      }
    }
    path[depth] = object;
    long size = contents(object, depth + 1);
    path[depth] = null;
    return size < WORTH_REMEMBERING || counted.add(object) ? size : 0;
  }

  private long contents(Object object, int depth) {
    if (object instanceof String text) {
      return 44
          + (long) text.length() * (text.isEmpty() || text.charAt(text.length() / 2) < 256 ? 1 : 2);
    }
    if (object instanceof Tuple2<?, ?> pair) {
      return 24 + measure(pair._1, depth) + measure(pair._2, depth);
    }
    if (object instanceof Object[] array) {
      return 16 + 4L * array.length + elements(Arrays.asList(array), depth);
    }
    Class<?> type = object.getClass();
    if (type.isArray()) {
      return 20 + (long) Array.getLength(object) * width(type.getComponentType());
    }
    if (Fields.areOpen(type)) {
      long size = 16;
      for (Field field : Fields.of(type)) {
        size +=
            width(field.getType())
                + (field.getType().isPrimitive() ? 0 : measure(Fields.get(field, object), depth));
      }
      return size;
    }
    // A group that is not for random access is on disk.
    if (object instanceof TaskList && !(object instanceof RandomAccess)) {
      return 256;
    }
    if (object instanceof Collection<?> all) {
      return 48 + (all instanceof RandomAccess ? 6L : 40L) * all.size() + elements(all, depth);
    }
    if (object instanceof Map<?, ?> map) {
      return 64 + 44L * map.size() + elements(map.keySet(), depth) + elements(map.values(), depth);
    }
    if (object instanceof Map.Entry<?, ?> entry) {
      return 24 + measure(entry.getKey(), depth) + measure(entry.getValue(), depth);
    }
    if (object instanceof CharSequence text) {
      return 48 + 2L * text.length();
    }
    if (object instanceof BigInteger number) {
      return 56L + number.bitLength() / 8;
    }
    if (object instanceof BigDecimal number) {
      return 40L + number.precision() / 2;
    }
    if (object instanceof BitSet bits) {
      return 40L + bits.size() / 8;
    }
    if (object instanceof ByteBuffer buffer) {
      return 64L + buffer.capacity();
    }
    if (object instanceof ByteArrayOutputStream bytes) {
      return 40 + 2L * bytes.size();
    }
    if (object instanceof java.util.Optional<?> optional) {
      return 16 + measure(optional.orElse(null), depth);
    }
    return 48;
  }

  private long elements(Collection<?> all, int depth) {
    int size = all.size();
    int taken = Math.min(size, SAMPLE);
    long total = 0;
    if (all instanceof List<?> list && all instanceof RandomAccess) {
      for (int i = 0; i < taken; i++) {
        total += measure(list.get((int) ((long) i * size / taken)), depth);
      }
    } else {
      Iterator<?> each = all.iterator();
      for (int i = 0; i < taken && each.hasNext(); i++) {
        total += measure(each.next(), depth);
      }
    }
    return taken == 0 ? 0 : total * size / taken;
  }

  private static int width(Class<?> type) {
    if (type == long.class || type == double.class) {
      return 8;
    }
    if (type == byte.class || type == boolean.class) {
      return 1;
    }
    return type == char.class || type == short.class ? 2 : 4;
  }
}
