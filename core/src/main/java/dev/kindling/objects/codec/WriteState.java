package dev.kindling.objects.codec;

import static java.util.Objects.requireNonNull;

import dev.kindling.objects.graph.GraphWriter;
import dev.kindling.objects.graph.IdentityTable;
import dev.kindling.objects.graph.KnownClasses;
import dev.kindling.objects.graph.SharedObjects;
import dev.kindling.objects.serial.Classes;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the codecs of one {@link RecordWriter} keep between calls, since they have no state. */
final class WriteState {
  private static final int KEPT_BUFFER = 1 << 20;

  /** Set by a codec that failed for a graph's classes. */
  List<Class<?>> unknown = List.of();

  /** Set by a codec that failed for a large object which it had written before. */
  boolean repeated;

  /** Null until a large object or a graph is written. */
  @Nullable SharedObjects shared;

  /** The numbers of the classes that a {@link TaggedCodec} writes, by slot. */
  int[] layouts = Input.NO_LAYOUTS;

  boolean frozen;
  boolean sharing = true;
  int mark;

  private final Classes classes;
  private final long room;
  private @Nullable IdentityTable tracked;
  private @Nullable GraphWriter graphs;
  private Output graph = new Output(0);

  WriteState(Classes classes, long room) {
    this.classes = classes;
    this.room = room;
  }

  IdentityTable tracked() {
    if (tracked == null) {
      tracked = new IdentityTable();
    }
    return tracked;
  }

  private SharedObjects shared() {
    if (shared == null) {
      shared = new SharedObjects(classes, room, frozen);
      shared.clear(mark);
    }
    return shared;
  }

  boolean isRepeated(Object large) {
    repeated |= shared().isRepeated(large);
    return repeated;
  }

  /** Returns a buffer that holds the value's graph and nothing else. */
  Output writeGraph(@Nullable Object value, KnownClasses known) {
    if (graphs == null || graph.buffer().length > KEPT_BUFFER) {
      graph = new Output(256);
      graphs = new GraphWriter(classes, GraphWriter.Purpose.RECORD, graph);
    }
    do {
      graph.rewind(0);
      graphs.restart(known, sharing ? shared().beginAttempt() : null);
      graphs.writeGraph(value);
    } while (sharing && shared().shareWanted());
    return graph;
  }

  List<Class<?>> describedClasses() {
    return requireNonNull(graphs).describedClasses();
  }
}
