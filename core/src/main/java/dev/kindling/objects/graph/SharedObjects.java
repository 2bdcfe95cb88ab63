package dev.kindling.objects.graph;

import dev.kindling.objects.codec.Output;
import dev.kindling.objects.codec.PageSink;
import dev.kindling.objects.serial.Classes;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * The large objects that several records of one writer point to. Each is written once, as a page of
 * its own that goes ahead of the first record in each section that needs it. Records refer to it,
 * or to anything inside it, and their copies share it as they did.
 *
 * <p>A program may change an object between two records. So a shared object is written again for
 * each record, and is referred to only if the bytes are the same. That takes the time of a copy,
 * but not the room.
 */
public final class SharedObjects {
  /** The bytes from which an object is worth sharing. */
  public static final int LARGE = 1 << 10;

  private static final int SIGHTINGS = 1 << 12;
  private static final int MOST_CHANGES = 3;

  private static final class Sighting extends WeakReference<Object> {
    long record;
    int changes;

    Sighting(Object object, long record) {
      super(object);
      this.record = record;
    }
  }

  /** A graph being written: a record, or a shared object, which may refer only to earlier ones. */
  public sealed class Scope {
    final int number;
    final Set<Entry> used = new LinkedHashSet<>();

    private Scope(int number) {
      this.number = number;
    }

    void sawLarge(Object value) {
      if (this == ofRecord) {
        isRepeated(value);
      }
    }

    boolean writeReference(Object value, Output out) {
      if (sightings.length == 0) {
        return false;
      }
      Entry entry = owners.get(value);
      if (entry != null && entry.number < number && entry.isUnchanged()) {
        int handle = entry.handles.get(value);
        if (handle >= 0) {
          used.add(entry);
          out.writeByte(Tags.SHARED);
          out.writeSize(entry.number);
          out.writeSize(handle);
          return true;
        }
      }
      Sighting seen = this == ofRecord && entry == null ? sighting(value) : null;
      if (seen == null || seen.record == record || seen.changes >= MOST_CHANGES) {
        return false;
      }
      // The record is written again once this object is shared, so any value will do.
      wanted.add(seen);
      out.writeByte(Tags.NULL);
      return true;
    }
  }

  private final class Entry extends Scope {
    final Object root;
    final BitSet sent = new BitSet();
    final byte[] page;
    IdentityTable handles = new IdentityTable();
    long checkedAt = record;
    boolean changed;

    Entry(Object root) {
      super(entries);
      this.root = root;
      this.page = encode().toArray();
      for (int i = 0; i < handles.size(); i++) {
        owners.putIfAbsent(handles.at(i), this);
      }
    }

    private Output encode() {
      Output out = new Output(page == null ? LARGE : page.length + Long.BYTES);
      out.writeByte(mark);
      out.writeSize(0);
      out.writeLong(table);
      out.writeSize(number);
      GraphWriter writer = new GraphWriter(classes, GraphWriter.Purpose.RECORD, out);
      writer.restart(KnownClasses.NONE, this);
      writer.writeGraph(root);
      handles = writer.handles();
      return out;
    }

    boolean isUnchanged() {
      if (!changed && !frozen && checkedAt != record && !(root instanceof String)) {
        checkedAt = record;
        Output now = encode();
        changed = !Arrays.equals(page, 0, page.length, now.buffer(), 0, now.position());
        if (changed) {
          owners.values().removeIf(owner -> owner == this);
          Sighting seen = sighting(root);
          if (seen != null) {
            seen.changes++;
            seen.record = record;
          }
        }
      }
      return !changed;
    }
  }

  private final Classes classes;
  private final long room;
  private final Scope ofRecord = new Scope(Integer.MAX_VALUE);
  private final IdentityHashMap<Object, Entry> owners = new IdentityHashMap<>(2);
  private final List<Sighting> wanted = new ArrayList<>(0);
  private @Nullable Sighting[] sightings = {};
  private long table;
  private long record;
  private long bytes;
  private int entries;
  private int mark;
  private final boolean frozen;

  /**
   * @param room how many bytes it may hold before it {@linkplain #isFull is full}
   * @param frozen whether no object changes while the writer runs
   */
  public SharedObjects(Classes classes, long room, boolean frozen) {
    this.frozen = frozen;
    this.classes = classes;
    this.room = room;
  }

  private @Nullable Sighting sighting(Object value) {
    Sighting seen = sightings[System.identityHashCode(value) & (SIGHTINGS - 1)];
    return seen != null && seen.refersTo(value) ? seen : null;
  }

  /** Notes a large object, and returns whether it has been noted before. */
  public boolean isRepeated(Object value) {
    if (sightings.length == 0) {
      sightings = new Sighting[SIGHTINGS];
    }
    boolean seen = sighting(value) != null;
    if (!seen) {
      sightings[System.identityHashCode(value) & (SIGHTINGS - 1)] = new Sighting(value, record);
    }
    return seen;
  }

  /** Forgets what a codec noted of a record that it did not finish. */
  public void forgetSightings() {
    if (entries == 0) {
      sightings = new Sighting[0];
    }
  }

  /** Begins one attempt to write a record. */
  public Scope beginAttempt() {
    ofRecord.used.clear();
    return ofRecord;
  }

  /** Shares what the attempt found in earlier records, and returns whether there was anything. */
  public boolean shareWanted() {
    if (wanted.isEmpty()) {
      return false;
    }
    for (Sighting seen : wanted) {
      Object value = seen.get();
      if (value != null && !owners.containsKey(value)) {
        if (entries == 0) {
          table = ThreadLocalRandom.current().nextLong();
        }
        bytes += new Entry(value).page.length;
        entries++;
      }
      seen.record = record;
    }
    wanted.clear();
    return true;
  }

  /** Ends a record, and sends the section what that record refers to. */
  public void endRecord(int section, PageSink sink) {
    send(ofRecord, section, sink);
    ofRecord.used.clear();
    record++;
  }

  private static void send(Scope scope, int section, PageSink sink) {
    if (scope.used.isEmpty()) {
      return;
    }
    for (Entry entry : scope.used) {
      if (!entry.sent.get(section)) {
        entry.sent.set(section);
        send(entry, section, sink);
        sink.append(section, entry.page);
      }
    }
  }

  /** A few objects get more room, and one gets any. */
  public boolean isFull() {
    return entries > 1 && bytes > room * (entries > 4 ? 1 : 16);
  }

  /** Starts anew. Every page that refers to what was shared must have been closed. */
  public void clear(int newMark) {
    mark = newMark;
    owners.clear();
    entries = 0;
    bytes = 0;
  }
}
