package dev.kindling.objects.graph;

import static java.util.Objects.requireNonNull;

import dev.kindling.objects.model.ClassLevel;
import dev.kindling.objects.model.JvmAccess;
import dev.kindling.util.Failures;
import java.io.DataInputStream;
import java.io.Externalizable;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectInputValidation;
import java.io.ObjectStreamClass;
import java.lang.invoke.MethodHandle;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The stream that a class's {@code readObject} or {@code readExternal} is given. */
final class HookInput extends ObjectInputStream {
  private record Validation(ObjectInputValidation check, int priority) {}

  private final GraphReader graph;
  private final DataInputStream data = new DataInputStream(this);
  private final List<Validation> validations = new ArrayList<>(0);
  private @Nullable Object owner;
  private Layout.@Nullable Level level;

  /** Whether the fields come next without a tag, as the class had no hooks when it wrote them. */
  private boolean bareFields;

  private int bytesLeft;

  HookInput(GraphReader graph) throws IOException {
    this.graph = graph;
  }

  /** Lets one class of the object read itself, or the whole object if there is no level. */
  void run(Object instance, Layout.@Nullable Level stored) {
    Object outerOwner = owner;
    Layout.Level outerLevel = level;
    owner = instance;
    level = stored;
    bareFields = stored != null && !stored.framed();
    try {
      ClassLevel local = stored == null ? null : stored.local();
      MethodHandle hook = local == null ? null : local.readObject();
      if (stored == null) {
        ((Externalizable) instance).readExternal(this);
      } else if (hook != null) {
        hook.invokeExact(instance, (Object) this);
      }
      while (next() != Tags.END) {
        if (bytesLeft > 0) {
          graph.input().skip(bytesLeft);
          bytesLeft = 0;
        } else {
          graph.readValue();
        }
      }
      if (stored == null || stored.framed()) {
        graph.input().skip(1);
      }
    } catch (Throwable e) {
      throw Failures.sneak(e);
    } finally {
      owner = outerOwner;
      level = outerLevel;
    }
  }

  private int peek() {
    if (bareFields) {
      return Tags.FIELDS;
    }
    if (level != null && !level.framed()) {
      return Tags.END;
    }
    return bytesLeft > 0 ? Tags.BYTES : graph.input().peekByte();
  }

  /**
   * Returns the tag of what comes next. Fields that the hook did not ask for are set on the way.
   */
  private int next() {
    while (peek() == Tags.FIELDS) {
      defaultReadObject();
    }
    if (bytesLeft == 0 && peek() == Tags.BYTES) {
      graph.input().skip(1);
      bytesLeft = graph.input().readSize();
    }
    return peek();
  }

  private boolean beginFields() {
    if (peek() != Tags.FIELDS) {
      return false;
    }
    graph.input().skip(bareFields ? 0 : 1);
    bareFields = false;
    return true;
  }

  /** Runs what was registered, once the whole graph is there. */
  void validate() throws IOException {
    validations.sort(Comparator.comparingInt(Validation::priority).reversed());
    try {
      for (Validation validation : validations) {
        validation.check().validateObject();
      }
    } finally {
      validations.clear();
    }
  }

  @Override
  public void registerValidation(ObjectInputValidation check, int priority) {
    validations.add(0, new Validation(check, priority));
  }

  @Override
  protected @Nullable Object readObjectOverride() throws IOException {
    int tag = next();
    if (tag == Tags.END || tag == Tags.BYTES) {
      throw JvmAccess.noObject(bytesLeft);
    }
    return graph.readValue();
  }

  @Override
  public @Nullable Object readUnshared() throws IOException {
    return readObjectOverride();
  }

  @Override
  public void defaultReadObject() {
    if (beginFields()) {
      graph.readFields(requireNonNull(owner), requireNonNull(level));
    }
  }

  @Override
  public GetField readFields() {
    Layout.Level stored = requireNonNull(level);
    return new Values(stored, beginFields() ? graph.readValues(stored) : new Object[0]);
  }

  @Override
  public int available() {
    return next() == Tags.BYTES ? bytesLeft : 0;
  }

  @Override
  public int read() {
    if (bytesLeft == 0 && available() == 0) {
      return -1;
    }
    bytesLeft--;
    return graph.input().readByte() & 255;
  }

  @Override
  public int read(byte[] into, int offset, int length) {
    int count = Math.min(length, available());
    graph.input().readBytes(into, offset, count);
    bytesLeft -= count;
    return count == 0 && length > 0 ? -1 : count;
  }

  @Override
  public boolean readBoolean() throws IOException {
    return data.readBoolean();
  }

  @Override
  public byte readByte() throws IOException {
    return data.readByte();
  }

  @Override
  public int readUnsignedByte() throws IOException {
    return data.readUnsignedByte();
  }

  @Override
  public char readChar() throws IOException {
    return data.readChar();
  }

  @Override
  public short readShort() throws IOException {
    return data.readShort();
  }

  @Override
  public int readUnsignedShort() throws IOException {
    return data.readUnsignedShort();
  }

  @Override
  public int readInt() throws IOException {
    return data.readInt();
  }

  @Override
  public long readLong() throws IOException {
    return data.readLong();
  }

  @Override
  public float readFloat() throws IOException {
    return data.readFloat();
  }

  @Override
  public double readDouble() throws IOException {
    return data.readDouble();
  }

  @Override
  public void readFully(byte[] into) throws IOException {
    data.readFully(into);
  }

  @Override
  public void readFully(byte[] into, int offset, int length) throws IOException {
    data.readFully(into, offset, length);
  }

  @Override
  public int skipBytes(int count) throws IOException {
    return data.skipBytes(count);
  }

  @Override
  public String readUTF() throws IOException {
    return data.readUTF();
  }

  @Override
  public void close() {}

  @Override
  @SuppressWarnings("deprecation") // A class may still call it.
  public @Nullable String readLine() throws IOException {
    return data.readLine();
  }

  private static final class Values extends GetField {
    private final Layout.Level level;
    private final @Nullable Object[] all;

    Values(Layout.Level level, @Nullable Object[] all) {
      this.level = level;
      this.all = all;
    }

    @Override
    public ObjectStreamClass getObjectStreamClass() {
      return ObjectStreamClass.lookup(requireNonNull(level.local()).type());
    }

    @Override
    public boolean defaulted(String name) {
      return all.length == 0 || level.indexOf(name) < 0;
    }

    @Override
    public @Nullable Object get(String name, @Nullable Object otherwise) {
      return defaulted(name) ? otherwise : all[level.indexOf(name)];
    }

    private Object boxed(String name, Object otherwise) {
      return requireNonNull(get(name, otherwise));
    }

    @Override
    public boolean get(String name, boolean otherwise) {
      return (Boolean) boxed(name, otherwise);
    }

    @Override
    public byte get(String name, byte otherwise) {
      return (Byte) boxed(name, otherwise);
    }

    @Override
    public char get(String name, char otherwise) {
      return (Character) boxed(name, otherwise);
    }

    @Override
    public short get(String name, short otherwise) {
      return (Short) boxed(name, otherwise);
    }

    @Override
    public int get(String name, int otherwise) {
      return (Integer) boxed(name, otherwise);
    }

    @Override
    public long get(String name, long otherwise) {
      return (Long) boxed(name, otherwise);
    }

    @Override
    public float get(String name, float otherwise) {
      return (Float) boxed(name, otherwise);
    }

    @Override
    public double get(String name, double otherwise) {
      return (Double) boxed(name, otherwise);
    }
  }
}
