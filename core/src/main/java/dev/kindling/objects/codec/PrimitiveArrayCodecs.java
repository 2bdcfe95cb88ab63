package dev.kindling.objects.codec;

import org.jspecify.annotations.Nullable;

/** The {@link LeafCodecs} for arrays of primitives. */
final class PrimitiveArrayCodecs {
  private PrimitiveArrayCodecs() {}

  static final class ByteArrays extends Codec {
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

  static final class IntArrays extends Codec {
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

  static final class LongArrays extends Codec {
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

  static final class DoubleArrays extends Codec {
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

  static final class FloatArrays extends Codec {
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

  static final class ShortArrays extends Codec {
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

  static final class CharArrays extends Codec {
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

  static final class BooleanArrays extends Codec {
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
