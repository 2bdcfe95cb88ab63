package dev.kindling.objects.graph;

import static java.util.Objects.requireNonNull;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Gives objects numbers by identity. The first few are found by a scan, since asking a new object
 * for its identity hash costs more than writing it.
 */
public final class IdentityTable {
  private static final int MOST_SCANNED = 64;

  private @Nullable Object[] objects = new Object[MOST_SCANNED];
  private int[] numbers = new int[MOST_SCANNED];
  private int[] slots = {};
  private int size;

  public int size() {
    return size;
  }

  /** Returns the object that was added in that turn. */
  Object at(int index) {
    return requireNonNull(objects[index]);
  }

  /** Returns the object's number, or -1. */
  public int get(Object object) {
    if (size <= MOST_SCANNED) {
      for (int i = 0; i < size; i++) {
        if (objects[i] == object) {
          return numbers[i];
        }
      }
      return -1;
    }
    for (int at = home(object); slots[at] != 0; at = (at + 1) & (slots.length - 1)) {
      if (objects[slots[at] - 1] == object) {
        return numbers[slots[at] - 1];
      }
    }
    return -1;
  }

  public void add(Object object, int number) {
    if (size == objects.length) {
      objects = Arrays.copyOf(objects, 2 * size);
      numbers = Arrays.copyOf(numbers, 2 * size);
    }
    objects[size] = object;
    numbers[size++] = number;
    if (size > MOST_SCANNED && 2 * size > slots.length) {
      index();
    } else if (size > MOST_SCANNED) {
      index(size - 1);
    }
  }

  private void index() {
    slots = new int[Integer.highestOneBit(size) * 4];
    for (int i = 0; i < size; i++) {
      index(i);
    }
  }

  private void index(int entry) {
    int at = home(at(entry));
    while (slots[at] != 0) {
      at = (at + 1) & (slots.length - 1);
    }
    slots[at] = entry + 1;
  }

  private int home(Object object) {
    return System.identityHashCode(object) & (slots.length - 1);
  }

  /** Forgets all but the first entries. */
  void truncate(int kept) {
    Arrays.fill(objects, kept, size, null);
    size = kept;
    index();
  }

  public void clear() {
    if (size > MOST_SCANNED) {
      objects = new Object[MOST_SCANNED];
      numbers = new int[MOST_SCANNED];
      slots = new int[0];
    } else {
      Arrays.fill(objects, 0, size, null);
    }
    size = 0;
  }
}
