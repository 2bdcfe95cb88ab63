package dev.kindling.objects.serial;

import dev.kindling.objects.codec.Input;
import dev.kindling.objects.codec.Output;
import dev.kindling.objects.graph.GraphReader;
import dev.kindling.objects.graph.GraphWriter;
import dev.kindling.util.Casts;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Copies objects of any class for one driver. Closures and the engine's messages are Java
 * serialization streams, and data is a {@link GraphWriter}'s graph. Any thread may use it.
 */
public final class Serialization {
  private static final Bindings UNBOUND = (id, empty) -> empty;

  @SuppressWarnings("ThreadLocalUsage") // Each context has background threads of its own.
  final ThreadLocal<EarlyCopies> earlyCopies = new ThreadLocal<>();

  private final Classes classes;
  private final LongFunction<@Nullable Object> broadcasts;

  /** The function gives the value of a broadcast whose handle was read from bytes. */
  public Serialization(Classes classes, LongFunction<@Nullable Object> broadcasts) {
    this.classes = classes;
    this.broadcasts = broadcasts;
  }

  public Classes classes() {
    return classes;
  }

  /** Tells the copy of a broadcast's handle where its value is. */
  public void bind(SharedValue<?> broadcast) {
    broadcast.bind(broadcasts);
  }

  /** Writes one object with Java serialization, extended to objects that are not serializable. */
  public void write(@Nullable Object object, OutputStream out) throws IOException {
    write(object, out, null);
  }

  void write(@Nullable Object object, OutputStream out, @Nullable Consumer<Object> closureWatcher)
      throws IOException {
    ObjectWriter writer = new ObjectWriter(out, this, closureWatcher);
    writer.writeObject(object);
    writer.flush();
  }

  /** Reads what {@link #write} wrote. */
  public @Nullable Object read(InputStream in) throws IOException {
    return read(in, UNBOUND);
  }

  @Nullable Object read(InputStream in, Bindings bindings) throws IOException {
    try {
      return new ObjectReader(in, this, bindings).readObject();
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      throw Classes.missing(e);
    }
  }

  /** Writes a value of any class that can be copied at all. */
  public byte[] toBytes(@Nullable Object object) {
    Output out = new Output(256);
    new GraphWriter(classes, GraphWriter.Purpose.WHOLE, out).writeGraph(object);
    return out.toArray();
  }

  public @Nullable Object fromBytes(byte[] bytes) {
    return new GraphReader(this, new Input(bytes)).readGraph();
  }

  /** Returns a deep copy, in which the objects that meet a test are the very same. */
  public <T> T copy(T object, Predicate<Object> kept) {
    Output out = new Output(256);
    GraphWriter writer = new GraphWriter(classes, GraphWriter.Purpose.WHOLE, out);
    List<Object> same = writer.keep(kept);
    writer.writeGraph(object);
    GraphReader reader = new GraphReader(this, new Input(out.buffer()));
    reader.keep(same);
    return Casts.to(reader.readGraph());
  }
}
