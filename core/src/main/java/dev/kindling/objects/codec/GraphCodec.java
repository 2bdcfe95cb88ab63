package dev.kindling.objects.codec;

import dev.kindling.objects.graph.GraphReader;
import dev.kindling.objects.graph.GraphWriter;
import dev.kindling.objects.graph.KnownClasses;
import dev.kindling.objects.serial.Serialization;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes anything that can be copied at all, as a graph after its length. */
final class GraphCodec extends Codec {
  private final Shape shape;
  private final KnownClasses known;
  private final Serialization serialization;

  GraphCodec(Shape shape, Serialization serialization) {
    this.shape = shape;
    this.known = new KnownClasses(shape.parts().stream().map(Shape::type).toList());
    this.serialization = serialization;
    shape.parts().forEach(part -> serialization.classes().remember(part.type()));
  }

  static void writeWhole(@Nullable Object value, Output out, Serialization serialization) {
    // The long form of a size, so that it can be filled in afterwards.
    out.writeByte(255);
    int start = out.position() + Integer.BYTES;
    out.writeInt(0);
    new GraphWriter(serialization.classes(), GraphWriter.Purpose.WHOLE, out).writeGraph(value);
    Bytes.INTS.set(out.buffer(), start - Integer.BYTES, out.position() - start);
  }

  /** Fails if the value has classes that a wider shape should name. */
  @Override
  public boolean write(@Nullable Object value, Output out) {
    WriteState state = out.state();
    Output graph = state.writeGraph(value, known);
    List<Class<?>> unknown = state.describedClasses();
    if (!unknown.isEmpty() && shape.canKnow(unknown.size())) {
      state.unknown = unknown;
      return false;
    }
    out.writeSize(graph.position());
    out.writeBytes(graph.buffer(), 0, graph.position());
    return true;
  }

  @Override
  public @Nullable Object read(Input in) {
    in.readSize();
    if (in.graphs == null) {
      in.graphs = new GraphReader(serialization, in);
    }
    in.graphs.restart(known);
    return in.graphs.readGraph();
  }

  @Override
  public void skip(Input in) {
    in.skip(in.readSize());
  }
}
