package dev.kindling.shuffle.group;

import dev.kindling.lineage.Spool;
import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.codec.RecordReader;
import dev.kindling.objects.codec.TaskList;
import dev.kindling.util.Casts;
import dev.kindling.util.Iterators;
import java.io.Serializable;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The values of a key that has too many for memory. Each pass over them reads them from disk. */
final class DiskGroup<V> extends AbstractList<V> implements TaskList, Serializable {
  private static final long serialVersionUID = 1;

  private final transient Spool spool;
  private final transient Codecs codecs;
  private final int section;
  private final long size;

  /** Null if no value can change. */
  private final transient @Nullable ChangedValues changes;

  /** Where the last {@link #get} stopped, so that a loop over indexes reads each value once. */
  private transient Iterator<V> rest = Collections.emptyIterator();

  private transient long restStart = Long.MAX_VALUE;

  private transient @Nullable V latest;

  DiskGroup(Spool spool, int section, long size, Codecs codecs, @Nullable ChangedValues changes) {
    this.spool = spool;
    this.section = section;
    this.size = size;
    this.codecs = codecs;
    this.changes = changes;
  }

  @Override
  public Iterator<V> iterator() {
    Iterator<V> values = new RecordReader<>(spool.read(section), codecs);
    if (changes == null) {
      return values;
    }
    changes.beginPass();
    long[] index = {-1};
    return Iterators.map(
        values,
        value -> {
          index[0]++;
          return Casts.to(value == null ? null : changes.handOut(index[0], value));
        });
  }

  @Override
  public synchronized V get(int index) {
    if (index == restStart - 1) {
      return Casts.to(latest);
    }
    if (Objects.checkIndex(index, size()) < restStart) {
      rest = iterator();
      restStart = 0;
    }
    for (; restStart < index; restStart++) {
      rest.next();
    }
    restStart++;
    latest = rest.next();
    return latest;
  }

  @Override
  public int size() {
    return (int) Math.min(size, Integer.MAX_VALUE);
  }

  private Object writeReplace() {
    return new ArrayList<>(this);
  }
}
