package dev.kindling.shuffle.group;

import dev.kindling.objects.codec.TaskList;
import dev.kindling.shuffle.table.Column;
import dev.kindling.util.Casts;
import java.io.Serializable;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Objects;
import java.util.RandomAccess;

/**
 * The values of one key, in memory. It cannot be changed, and is copied as an {@link ArrayList}.
 */
final class Group<V> extends AbstractList<V> implements RandomAccess, TaskList, Serializable {
  private static final long serialVersionUID = 1;

  @SuppressWarnings("serial") // It is written as an ArrayList.
  private final Column values;

  private final int size;

  Group(Column values, int size) {
    this.values = values;
    this.size = size;
  }

  @Override
  public V get(int index) {
    return Casts.to(values.get(Objects.checkIndex(index, size)));
  }

  @Override
  public int size() {
    return size;
  }

  private Object writeReplace() {
    return new ArrayList<>(this);
  }
}
