package dev.kindling.objects.codec;

import static java.util.Objects.requireNonNull;

import dev.kindling.objects.graph.SharedObjects;
import dev.kindling.objects.graph.Tags;
import dev.kindling.objects.model.Primitives;
import dev.kindling.objects.model.StringBytes;
import dev.kindling.util.Refusal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** A growing buffer that codecs write to. */
public final class Output {
  private static final int LARGEST = Integer.MAX_VALUE - 16;

  private byte[] bytes;
  private int position;

  private final @Nullable WriteState state;

  public Output(int capacity) {
    this(capacity, null);
  }

  Output(int capacity, @Nullable WriteState state) {
    this.bytes = new byte[capacity];
    this.state = state;
  }

  WriteState state() {
    return requireNonNull(state);
  }

  /**
   * Returns false if the value, just written from {@code start}, is large and has been written
   * before. Its record then has to be a graph, in which it can be shared.
   */
  boolean isFirstCopy(Object value, int start) {
    return position - start < SharedObjects.LARGE || state == null || !state.isRepeated(value);
  }

  public int position() {
    return position;
  }

  /** Goes back to an earlier position. */
  public void rewind(int earlier) {
    position = earlier;
  }

  /** Returns the buffer itself, which the next write may replace. */
  public byte[] buffer() {
    return bytes;
  }

  public byte[] toArray() {
    return Arrays.copyOf(bytes, position);
  }

  /** Makes room, moves past it, and returns where it starts. */
  private int claim(long length) {
    int start = position;
    if (length > bytes.length - start) {
      grow(length);
    }
    position = start + (int) length;
    return start;
  }

  private void grow(long length) {
    if (position + length > LARGEST) {
      throw new Refusal(
          "A single record is larger than 2 GB when serialized. Split it into several.");
    }
    bytes =
        Arrays.copyOf(
            bytes, (int) Math.min(LARGEST, Math.max(position + length + 64, 2L * bytes.length)));
  }

  public void writeByte(int value) {
    int at = claim(1);
    bytes[at] = (byte) value;
  }

  public void writeChar(char value) {
    int at = claim(2);
    Bytes.CHARS.set(bytes, at, value);
  }

  public void writeInt(int value) {
    int at = claim(4);
    Bytes.INTS.set(bytes, at, value);
  }

  public void writeLong(long value) {
    int at = claim(8);
    Bytes.LONGS.set(bytes, at, value);
  }

  /**
   * Writes a long in as few bytes as it needs. The low three bits give the length, so no loop reads
   * it.
   */
  public void writeCompactLong(long value) {
    long folded = (value << 1) ^ (value >> 63);
    int more = (66 - Long.numberOfLeadingZeros(folded)) >>> 3;
    if (more < 7) {
      writeLong(folded << 3 | more);
      position -= 7 - more;
    } else {
      writeByte(7);
      writeLong(value);
    }
  }

  public void writeDouble(double value) {
    writeLong(Double.doubleToRawLongBits(value));
  }

  /** Writes a length, in one byte if it is small. */
  public void writeSize(int size) {
    if (size < 255) {
      writeByte(size);
    } else {
      writeByte(255);
      writeInt(size);
    }
  }

  public void writeBytes(byte[] source, int offset, int length) {
    int at = claim(length);
    System.arraycopy(source, offset, bytes, at, length);
  }

  /** Makes room for that many bytes, and returns a view to fill them through. */
  ByteBuffer view(long length) {
    int at = claim(length);
    return ByteBuffer.wrap(bytes, at, (int) length).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Writes a byte for each character if all are Latin-1, or else two. Lone surrogates survive. */
  public void writeString(String text) {
    byte[] latin1 = StringBytes.latin1(text);
    if (latin1 != null && latin1.length < 1 << 30) {
      writeSize(latin1.length << 1);
      writeBytes(latin1, 0, latin1.length);
    } else {
      writeWide(text);
    }
  }

  private void writeWide(String text) {
    writeSize(text.length() << 1 | 1);
    int at = claim(2L * text.length());
    for (int i = 0; i < text.length(); i++) {
      Bytes.CHARS.set(bytes, at + 2 * i, text.charAt(i));
    }
  }

  /** Writes whether there is a value, and returns that. */
  boolean writePresence(@Nullable Object value) {
    writeBoolean(value != null);
    return value != null;
  }

  /**
   * Returns whether there is a value, which will write its own tag, or else writes that of null.
   */
  boolean needsTaggedValue(@Nullable Object value) {
    if (value == null) {
      writeByte(Tags.NULL);
    }
    return value != null;
  }

  void writeBoolean(boolean value) {
    writeByte(value ? 1 : 0);
  }

  void writeShort(short value) {
    writeChar((char) value);
  }

  void writeFloat(float value) {
    writeInt(Float.floatToRawIntBits(value));
  }

  /** Writes a value that is given as {@link Primitives} has it. */
  public void writePrimitive(char code, long bits) {
    switch (code) {
      case 'J' -> writeCompactLong(bits);
      case 'D' -> writeLong(bits);
      case 'I', 'F' -> writeInt((int) bits);
      case 'S', 'C' -> writeChar((char) bits);
      default -> writeByte((int) bits);
    }
  }
}
