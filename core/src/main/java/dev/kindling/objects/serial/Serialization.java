package dev.kindling.objects.serial;

import static java.util.Objects.requireNonNull;

import dev.kindling.objects.codec.Input;
import dev.kindling.objects.codec.Output;
import dev.kindling.util.Failures;
import dev.kindling.util.Refusal;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Copies objects of any class for one driver: closures and engine objects with Java serialization,
 * and the data that no codec knows with Kryo. Any thread may use it.
 */
public final class Serialization {
  private static final Bindings UNBOUND = (id, empty) -> empty;

  private final Classes classes;
  private final LongFunction<@Nullable Object> broadcasts;
  private final Queue<FallbackKryo> idle = new ConcurrentLinkedQueue<>();

  /** The function gives the value of a broadcast whose handle was read from bytes. */
  public Serialization(Classes classes, LongFunction<@Nullable Object> broadcasts) {
    this.classes = classes;
    this.broadcasts = broadcasts;
  }

  public Classes classes() {
    return classes;
  }

  LongFunction<@Nullable Object> broadcasts() {
    return broadcasts;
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

  public byte[] toBytes(@Nullable Object object) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try {
      write(object, bytes);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return bytes.toByteArray();
  }

  public @Nullable Object fromBytes(byte[] bytes) {
    try {
      return read(new ByteArrayInputStream(bytes));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Appends a value with Kryo. Its class is written too, unless the reader will be told it. */
  public void encode(@Nullable Object value, boolean withClass, Output out) {
    FallbackKryo kryo = borrow();
    try {
      kryo.encode(value, withClass, out);
    } catch (RuntimeException e) {
      Refusal refusal = Failures.find(e, Refusal.class);
      throw new Refusal(
          "A record of "
              + (value == null ? null : value.getClass().getName())
              + " cannot be serialized: "
              + Failures.describe(refusal == null ? e : refusal),
          e);
    }
    idle.add(kryo);
  }

  /** Reads what {@link #encode} wrote; the type is null if the class was written. */
  public @Nullable Object decode(@Nullable Class<?> type, Input in) {
    FallbackKryo kryo = borrow();
    try {
      Object value = kryo.decode(type, in);
      idle.add(kryo);
      return value;
    } catch (RuntimeException e) {
      Refusal refusal = Failures.find(e, Refusal.class);
      throw refusal == null ? e : refusal;
    }
  }

  byte[] toKryoBytes(Object value) {
    Output out = new Output(64);
    encode(value, true, out);
    return out.toArray();
  }

  Object fromKryoBytes(byte[] bytes) {
    return requireNonNull(decode(null, new Input(bytes)));
  }

  /** An instance that failed half-way is not given back. */
  private FallbackKryo borrow() {
    FallbackKryo kryo = idle.poll();
    return kryo == null ? new FallbackKryo(this) : kryo;
  }
}
