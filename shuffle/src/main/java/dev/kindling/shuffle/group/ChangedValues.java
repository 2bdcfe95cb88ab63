package dev.kindling.shuffle.group;

import dev.kindling.objects.codec.Codecs;
import dev.kindling.objects.codec.Output;
import dev.kindling.objects.graph.GraphWriter;
import dev.kindling.objects.size.Sizes;
import dev.kindling.settings.Setting;
import dev.kindling.util.Refusal;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;

/**
 * Finds the values of a {@link DiskGroup} that a function has changed, so that its next pass gets
 * them as it would have in memory.
 *
 * <p>A value's checksum is taken when it is handed out, and again once the pass has moved well
 * beyond it. After that it is watched weakly, for as long as the function keeps it alive.
 */
final class ChangedValues {
  private static final int RECENT = 256;
  private static final long MOST_BYTES = 16 << 20;
  private static final int BYTES_PER_ENTRY = 64;

  private static final class Watched extends WeakReference<Object> {
    final long index;
    final int checksum;

    Watched(Object value, long index, int checksum) {
      super(value);
      this.index = index;
      this.checksum = checksum;
    }
  }

  private record Recent(Object value, Watched watched, int bytes) {}

  private final Output buffer = new Output(256);
  private final GraphWriter writer;
  private final Deque<Recent> recent = new ArrayDeque<>();
  private final List<Watched> earlier = new ArrayList<>();
  private final Map<Long, Object> changed = new HashMap<>();
  private final Sizes sizes = new Sizes();
  private WeakReference<Object> sinceCollection = new WeakReference<>(new Object());
  private long recentBytes;
  private long changedBytes;
  private boolean lost;

  ChangedValues(Codecs codecs) {
    writer = new GraphWriter(codecs.serialization().classes(), GraphWriter.Purpose.RECORD, buffer);
  }

  /** The first graph describes its classes, so only a later one is comparable. */
  private int checksum(Object value) {
    int described;
    do {
      described = writer.describedCount();
      buffer.rewind(0);
      writer.writeGraph(value);
    } while (described != writer.describedCount());
    CRC32C sum = new CRC32C();
    sum.update(buffer.buffer(), 0, buffer.position());
    return (int) sum.getValue();
  }

  /** Begins a pass, unless changes of an earlier one could not be kept. */
  synchronized void beginPass() {
    recent.forEach(each -> keepIfChanged(each.watched()));
    earlier.removeIf(this::keepIfChanged);
    if (lost) {
      throw new Refusal(
          "A function changed the values of a group and then read them again, but the group is too"
              + " large for memory, and so are the changes. Make the changes in the pass that uses"
              + " them, or raise "
              + Setting.MEMORY_BUDGET
              + ".");
    }
  }

  /** Returns the value to hand out for one that has just been read from disk. */
  synchronized Object handOut(long index, Object read) {
    Object kept = changed.isEmpty() ? null : changed.get(index);
    if (kept != null || lost) {
      return kept != null ? kept : read;
    }
    int checksum = checksum(read);
    recent.add(new Recent(read, new Watched(read, index, checksum), buffer.position()));
    recentBytes += buffer.position();
    while (recent.size() > RECENT || (recent.size() > 2 && recentBytes > MOST_BYTES / 16)) {
      Recent oldest = recent.element();
      recentBytes -= oldest.bytes();
      if (!keepIfChanged(oldest.watched())) {
        earlier.add(oldest.watched());
      }
      recent.remove();
    }
    if (sinceCollection.refersTo(null)) {
      earlier.removeIf(watched -> watched.refersTo(null));
      sinceCollection = new WeakReference<>(new Object());
    }
    return read;
  }

  /** Returns whether there is no more need to watch the value. */
  private boolean keepIfChanged(Watched watched) {
    Object value = watched.get();
    if (value == null || lost || changed.get(watched.index) == value) {
      return true;
    }
    if (checksum(value) == watched.checksum) {
      return false;
    }
    changedBytes += BYTES_PER_ENTRY + sizes.of(value);
    // Two passes at once may each have changed a copy of their own.
    lost = changed.put(watched.index, value) != null || changedBytes > MOST_BYTES;
    if (lost) {
      changed.clear();
    }
    return true;
  }
}
