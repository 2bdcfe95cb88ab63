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
          new PrimitiveArrayCodecs.ByteArrays(),
          new PrimitiveArrayCodecs.IntArrays(),
          new PrimitiveArrayCodecs.LongArrays(),
          new PrimitiveArrayCodecs.DoubleArrays(),
          new PrimitiveArrayCodecs.FloatArrays(),
          new PrimitiveArrayCodecs.ShortArrays(),
          new PrimitiveArrayCodecs.CharArrays(),
          new PrimitiveArrayCodecs.BooleanArrays());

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
}
