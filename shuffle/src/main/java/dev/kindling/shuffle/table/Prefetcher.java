package dev.kindling.shuffle.table;

import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.FieldModel;
import org.jspecify.annotations.Nullable;

/**
 * Brings small graphs of objects into the processor's cache, level by level. Comparing a key of two
 * strings waits for five misses in a row; here those of a whole batch overlap.
 */
final class Prefetcher {
  private static final int LEVELS = 3;
  private static final int OBJECTS_PER_ROOT = 8;

  private Class<?> lastType = Object.class;
  private FieldModel[] lastReferences = {};

  /**
   * Reads what the objects at {@code indexes[i] << scale} hold. The result means nothing, but must
   * be kept, or the JIT drops the reads.
   */
  int touch(@Nullable Object[] roots, int[] indexes, int count, int scale) {
    // New each time, so that it is young and storing into it costs the collector nothing.
    @Nullable Object[] queue = new Object[OBJECTS_PER_ROOT * count];
    for (int i = 0; i < count; i++) {
      queue[i] = roots[indexes[i] << scale];
    }
    int sum = 0;
    int next = 0;
    int end = count;
    for (int level = 0; level < LEVELS; level++) {
      // A loop this short has many loads in flight. The next then finds the objects at hand.
      for (int i = next; i < end; i++) {
        Object object = queue[i];
        sum += object != null && object.getClass() == Object.class ? 1 : 0;
      }
      for (int last = end; next < last; next++) {
        Object object = queue[next];
        if (object instanceof String text) {
          sum += text.length();
        } else if (object != null && !(object instanceof Number)) {
          end = addParts(object, queue, end);
        }
      }
    }
    return sum + end;
  }

  private int addParts(Object object, @Nullable Object[] queue, int start) {
    int end = start;
    int room = Math.min(OBJECTS_PER_ROOT - 1, queue.length - start);
    if (object instanceof Object[] array) {
      for (int i = 0; i < Math.min(room, array.length); i++) {
        queue[end++] = array[i];
      }
      return end;
    }
    if (object.getClass() != lastType) {
      lastType = object.getClass();
      try {
        lastReferences = ClassModel.of(lastType).references();
      } catch (NoClassDefFoundError ofAFieldsType) {
        lastReferences = new FieldModel[0];
      }
    }
    for (int i = 0; i < Math.min(room, lastReferences.length); i++) {
      queue[end++] = lastReferences[i].get(object);
    }
    return end;
  }
}
