package dev.kindling.objects.codec;

import dev.kindling.core.Optional;
import dev.kindling.core.Tuple2;
import dev.kindling.core.Tuple3;
import dev.kindling.core.Tuple4;
import dev.kindling.objects.model.ClassModel;
import dev.kindling.objects.model.ValueTypes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The codecs that contain no others. Each is a class of its own, so that the JIT can inline it. */
public final class LeafCodecs {
  /** The position of {@code String} among the leaves. */
  public static final int STRING = 3;

  /** Classes that a descriptor names by position. The leaves come first. */
  private static final List<Class<?>> NUMBERED = new ArrayList<>(ValueTypes.LEAVES);

  static {
    NUMBERED.addAll(
        List.of(
            Object.class,
            Tuple2.class,
            Tuple3.class,
            Tuple4.class,
            Optional.class,
            ArrayList.class,
            HashSet.class,
            HashMap.class,
            String[].class));
  }

  private static final List<Codec> CODECS =
      List.of(
          new Longs(),
          new Integers(),
          new Doubles(),
          new Strings(),
          new Booleans(),
          new Floats(),
          new Shorts(),
          new Bytes(),
          new Characters(),
          new ByteArrays(),
          new IntArrays(),
          new LongArrays(),
          new DoubleArrays(),
          new FloatArrays(),
          new ShortArrays(),
          new CharArrays(),
          new BooleanArrays());

  private LeafCodecs() {}

  /** Returns a well-known class's position, or -1. */
  static int numberOf(Class<?> type) {
    return NUMBERED.indexOf(type);
  }

  static Class<?> typeOf(int number) {
    return NUMBERED.get(number);
  }

  /** Returns the codec for a position in {@link ValueTypes#LEAVES}. */
  public static Codec at(int leaf) {
    return leaf < CODECS.size() ? CODECS.get(leaf) : ValueCodecs.ALL.get(leaf - CODECS.size());
  }

  public static boolean isImmutable(int leaf) {
    return ClassModel.of(typeOf(leaf)).isImmutable();
  }

  static final class Nulls extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      return value == null;
    }

    @Override
    public @Nullable Object read(Input in) {
      return null;
    }
  }

  static final class Enums extends Codec {
    private final Class<?> type;
    private final Object[] constants;

    Enums(Class<?> type) {
      this.type = type;
      this.constants = type.getEnumConstants();
    }

    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof Enum<?> it) || it.getDeclaringClass() != type) {
        return false;
      }
      out.writeSize(it.ordinal());
      return true;
    }

    @Override
    public Object read(Input in) {
      return constants[in.readSize()];
    }
  }

  private static final class Longs extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof Long it)) {
        return false;
      }
      out.writeCompactLong(it);
      return true;
    }

    @Override
    public Object read(Input in) {
      return in.readCompactLong();
    }
  }

  private static final class Integers extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof Integer it)) {
        return false;
      }
      out.writeInt(it);
      return true;
    }

    @Override
    public Object read(Input in) {
      return in.readInt();
    }
  }

  private static final class Doubles extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof Double it)) {
        return false;
      }
      out.writeDouble(it);
      return true;
    }

    @Override
    public Object read(Input in) {
      return in.readDouble();
    }
  }

  private static final class Strings extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof String it)) {
        return false;
      }
      int start = out.position();
      out.writeString(it);
      return out.isFirstCopy(it, start);
    }

    @Override
    public Object read(Input in) {
      return in.readString();
    }

    @Override
    public void skip(Input in) {
      in.skipString();
    }
  }

  private static final class Booleans extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof Boolean it)) {
        return false;
      }
      out.writeByte(it ? 1 : 0);
      return true;
    }

    @Override
    public Object read(Input in) {
      return in.readByte() != 0;
    }
  }

  private static final class Floats extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof Float it)) {
        return false;
      }
      out.writeInt(Float.floatToRawIntBits(it));
      return true;
    }

    @Override
    public Object read(Input in) {
      return Float.intBitsToFloat(in.readInt());
    }
  }

  private static final class Shorts extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof Short it)) {
        return false;
      }
      out.writeChar((char) it.shortValue());
      return true;
    }

    @Override
    public Object read(Input in) {
      return (short) in.readChar();
    }
  }

  private static final class Bytes extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof Byte it)) {
        return false;
      }
      out.writeByte(it);
      return true;
    }

    @Override
    public Object read(Input in) {
      return in.readByte();
    }
  }

  private static final class Characters extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof Character it)) {
        return false;
      }
      out.writeChar(it);
      return true;
    }

    @Override
    public Object read(Input in) {
      return in.readChar();
    }
  }

  private static final class ByteArrays extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof byte[] it)) {
        return false;
      }
      int start = out.position();
      out.writeSize(it.length);
      out.writeBytes(it, 0, it.length);
      return out.isFirstCopy(it, start);
    }

    @Override
    public Object read(Input in) {
      return in.readBytes(in.readSize());
    }

    @Override
    public void skip(Input in) {
      in.skip(in.readSize());
    }
  }

  private static final class IntArrays extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof int[] it)) {
        return false;
      }
      int start = out.position();
      out.writeSize(it.length);
      out.view(4L * it.length).asIntBuffer().put(it);
      return out.isFirstCopy(it, start);
    }

    @Override
    public Object read(Input in) {
      int[] array = new int[in.readSize()];
      in.view(4 * array.length).asIntBuffer().get(array);
      return array;
    }
  }

  private static final class LongArrays extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof long[] it)) {
        return false;
      }
      int start = out.position();
      out.writeSize(it.length);
      out.view(8L * it.length).asLongBuffer().put(it);
      return out.isFirstCopy(it, start);
    }

    @Override
    public Object read(Input in) {
      long[] array = new long[in.readSize()];
      in.view(8 * array.length).asLongBuffer().get(array);
      return array;
    }
  }

  private static final class DoubleArrays extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof double[] it)) {
        return false;
      }
      int start = out.position();
      out.writeSize(it.length);
      out.view(8L * it.length).asDoubleBuffer().put(it);
      return out.isFirstCopy(it, start);
    }

    @Override
    public Object read(Input in) {
      double[] array = new double[in.readSize()];
      in.view(8 * array.length).asDoubleBuffer().get(array);
      return array;
    }
  }

  private static final class FloatArrays extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof float[] it)) {
        return false;
      }
      int start = out.position();
      out.writeSize(it.length);
      out.view(4L * it.length).asFloatBuffer().put(it);
      return out.isFirstCopy(it, start);
    }

    @Override
    public Object read(Input in) {
      float[] array = new float[in.readSize()];
      in.view(4 * array.length).asFloatBuffer().get(array);
      return array;
    }
  }

  private static final class ShortArrays extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof short[] it)) {
        return false;
      }
      int start = out.position();
      out.writeSize(it.length);
      out.view(2L * it.length).asShortBuffer().put(it);
      return out.isFirstCopy(it, start);
    }

    @Override
    public Object read(Input in) {
      short[] array = new short[in.readSize()];
      in.view(2 * array.length).asShortBuffer().get(array);
      return array;
    }
  }

  private static final class CharArrays extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof char[] it)) {
        return false;
      }
      int start = out.position();
      out.writeSize(it.length);
      out.view(2L * it.length).asCharBuffer().put(it);
      return out.isFirstCopy(it, start);
    }

    @Override
    public Object read(Input in) {
      char[] array = new char[in.readSize()];
      in.view(2 * array.length).asCharBuffer().get(array);
      return array;
    }
  }

  private static final class BooleanArrays extends Codec {
    @Override
    public boolean write(@Nullable Object value, Output out) {
      if (!(value instanceof boolean[] it)) {
        return false;
      }
      int start = out.position();
      out.writeSize(it.length);
      for (boolean flag : it) {
        out.writeByte(flag ? 1 : 0);
      }
      return out.isFirstCopy(it, start);
    }

    @Override
    public Object read(Input in) {
      boolean[] flags = new boolean[in.readSize()];
      for (int i = 0; i < flags.length; i++) {
        flags[i] = in.readByte() != 0;
      }
      return flags;
    }
  }
}
