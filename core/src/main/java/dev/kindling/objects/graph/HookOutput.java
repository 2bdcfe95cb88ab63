package dev.kindling.objects.graph;

import static java.util.Objects.requireNonNull;

import dev.kindling.objects.codec.Output;
import dev.kindling.objects.model.Primitives;
import dev.kindling.util.Failures;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.Externalizable;
import java.io.IOException;
import java.io.NotActiveException;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.lang.invoke.MethodHandle;
import org.jspecify.annotations.Nullable;

/** The stream that a class's {@code writeObject} or {@code writeExternal} is given. */
final class HookOutput extends ObjectOutputStream {
  private final GraphWriter graph;
  private final Output out;
  private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
  private final DataOutputStream data = new DataOutputStream(pending);
  private @Nullable Object owner;
  private Layout.@Nullable Level level;
  private @Nullable Values values;

  HookOutput(GraphWriter graph, Output out) throws IOException {
    this.graph = graph;
    this.out = out;
  }

  /** Lets one class of the object write itself, or the whole object if there is no level. */
  void run(Object instance, Layout.@Nullable Level written) throws IOException {
    Object outerOwner = owner;
    Layout.Level outerLevel = level;
    Values outerValues = values;
    owner = instance;
    level = written;
    values = null;
    try {
      MethodHandle hook = written == null ? null : requireNonNull(written.local()).writeObject();
      if (written == null) {
        ((Externalizable) instance).writeExternal(this);
      } else if (hook == null) {
        defaultWriteObject();
      } else {
        hook.invokeExact(instance, (Object) this);
      }
      endBytes();
      out.writeByte(Tags.END);
    } catch (Throwable e) {
      pending.reset();
      throw Failures.sneak(e);
    } finally {
      owner = outerOwner;
      level = outerLevel;
      values = outerValues;
    }
  }

  private void endBytes() {
    if (pending.size() > 0) {
      out.writeByte(Tags.BYTES);
      out.writeSize(pending.size());
      out.writeBytes(pending.toByteArray(), 0, pending.size());
      pending.reset();
    }
  }

  private Layout.Level level() throws NotActiveException {
    if (level == null) {
      throw new NotActiveException("not in a call of writeObject");
    }
    return level;
  }

  @Override
  protected void writeObjectOverride(@Nullable Object value) throws IOException {
    endBytes();
    graph.write(value, Object.class, false);
  }

  @Override
  public void writeUnshared(@Nullable Object value) throws IOException {
    endBytes();
    graph.write(value, Object.class, true);
  }

  @Override
  public void defaultWriteObject() throws IOException {
    endBytes();
    out.writeByte(Tags.FIELDS);
    graph.writeFields(requireNonNull(owner), level());
  }

  @Override
  public PutField putFields() throws IOException {
    if (values == null) {
      values = new Values(level());
    }
    return values;
  }

  @Override
  public void writeFields() throws IOException {
    Values given = (Values) putFields();
    endBytes();
    out.writeByte(Tags.FIELDS);
    for (int i = 0; i < given.all.length; i++) {
      char code = given.of.codes()[i];
      if (code == Primitives.REFERENCE) {
        graph.write(given.all[i], Object.class, false);
      } else {
        out.writePrimitive(code, Primitives.bits(given.all[i]));
      }
    }
  }

  @Override
  public void write(int value) throws IOException {
    data.write(value);
  }

  @Override
  public void write(byte[] bytes) throws IOException {
    data.write(bytes);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    data.write(bytes, offset, length);
  }

  @Override
  public void writeBoolean(boolean value) throws IOException {
    data.writeBoolean(value);
  }

  @Override
  public void writeByte(int value) throws IOException {
    data.writeByte(value);
  }

  @Override
  public void writeShort(int value) throws IOException {
    data.writeShort(value);
  }

  @Override
  public void writeChar(int value) throws IOException {
    data.writeChar(value);
  }

  @Override
  public void writeInt(int value) throws IOException {
    data.writeInt(value);
  }

  @Override
  public void writeLong(long value) throws IOException {
    data.writeLong(value);
  }

  @Override
  public void writeFloat(float value) throws IOException {
    data.writeFloat(value);
  }

  @Override
  public void writeDouble(double value) throws IOException {
    data.writeDouble(value);
  }

  @Override
  public void writeBytes(String text) throws IOException {
    data.writeBytes(text);
  }

  @Override
  public void writeChars(String text) throws IOException {
    data.writeChars(text);
  }

  @Override
  public void writeUTF(String text) throws IOException {
    data.writeUTF(text);
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}

  @Override
  public void reset() throws IOException {
    throw new IOException("stream active");
  }

  private final class Values extends PutField {
    final Layout.Level of;
    final @Nullable Object[] all;

    Values(Layout.Level of) {
      this.of = of;
      this.all = new Object[of.names().length];
    }

    @Override
    public void put(String name, @Nullable Object value) {
      int index = of.indexOf(name);
      if (index < 0) {
        throw new IllegalArgumentException("no such field " + name);
      }
      all[index] = value;
    }

    @Override
    public void put(String name, boolean value) {
      put(name, (Object) value);
    }

    @Override
    public void put(String name, byte value) {
      put(name, (Object) value);
    }

    @Override
    public void put(String name, char value) {
      put(name, (Object) value);
    }

    @Override
    public void put(String name, short value) {
      put(name, (Object) value);
    }

    @Override
    public void put(String name, int value) {
      put(name, (Object) value);
    }

    @Override
    public void put(String name, long value) {
      put(name, (Object) value);
    }

    @Override
    public void put(String name, float value) {
      put(name, (Object) value);
    }

    @Override
    public void put(String name, double value) {
      put(name, (Object) value);
    }

    @Override
    @SuppressWarnings("deprecation") // It is abstract.
    public void write(ObjectOutput ignored) throws IOException {
      writeFields();
    }
  }
}
