package dev.kindling.objects.codec;

import dev.kindling.objects.graph.GraphReader;
import dev.kindling.objects.graph.SharedTable;
import dev.kindling.objects.graph.Tags;
import dev.kindling.objects.model.Primitives;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads what an {@link Output} wrote. */
public final class Input {
  private static final int LONGEST_SPARE = 1024;
  private static final char[] NO_CHARACTERS = {};
  static final int[] NO_LAYOUTS = {};

  private byte[] bytes;
  private int position;
  private SharedTable shared = SharedTable.EMPTY;

  /** Where text beyond Latin-1 is put together, since a string copies its characters anyway. */
  private char[] spare = NO_CHARACTERS;

  /** The objects of the record at hand that a {@link TrackingCodec} has read. */
  final List<@Nullable Object> tracked = new ArrayList<>();

  @Nullable GraphReader graphs;

  /** The numbers of the classes that a {@link TaggedCodec} reads, by slot. */
  int[] layouts = NO_LAYOUTS;

  public Input(byte[] bytes) {
    this.bytes = bytes;
  }

  public void moveTo(byte[] page, int offset) {
    bytes = page;
    position = offset;
  }

  public int position() {
    return position;
  }

  void rewind(int earlier) {
    position = earlier;
  }

  /** Moves past that many bytes, and returns where they start. */
  public int skip(int length) {
    int start = position;
    position = start + length;
    return start;
  }

  public byte readByte() {
    return bytes[position++];
  }

  public char readChar() {
    return (char) Bytes.CHARS.get(bytes, skip(2));
  }

  public int readInt() {
    return (int) Bytes.INTS.get(bytes, skip(4));
  }

  public long readLong() {
    return (long) Bytes.LONGS.get(bytes, skip(8));
  }

  public long readCompactLong() {
    long word =
        position + Long.BYTES <= bytes.length ? (long) Bytes.LONGS.get(bytes, position) : tail();
    int more = (int) word & 7;
    if (more == 7) {
      position++;
      return readLong();
    }
    position += more + 1;
    long folded = (word & (-1L >>> (56 - 8 * more))) >>> 3;
    return (folded >>> 1) ^ -(folded & 1);
  }

  private long tail() {
    return (long) Bytes.LONGS.get(Arrays.copyOfRange(bytes, position, position + Long.BYTES), 0);
  }

  public double readDouble() {
    return Double.longBitsToDouble(readLong());
  }

  public int readSize() {
    int size = readByte() & 255;
    return size < 255 ? size : readInt();
  }

  public byte[] readBytes(int length) {
    int start = skip(length);
    return Arrays.copyOfRange(bytes, start, start + length);
  }

  ByteBuffer view(int length) {
    return ByteBuffer.wrap(bytes, skip(length), length).order(ByteOrder.LITTLE_ENDIAN);
  }

  @SuppressWarnings(
      "deprecation") // That constructor is exact for Latin-1, and small enough to inline.
  public String readString() {
    int header = readSize();
    int length = header >>> 1;
    return (header & 1) == 0 ? new String(bytes, 0, skip(length), length) : readWide(length);
  }

  private String readWide(int length) {
    char[] characters = length <= spare.length ? spare : new char[length];
    if (length <= LONGEST_SPARE) {
      spare = characters;
    }
    int start = skip(2 * length);
    for (int i = 0; i < length; i++) {
      characters[i] = (char) Bytes.CHARS.get(bytes, start + 2 * i);
    }
    return new String(characters, 0, length);
  }

  void skipString() {
    int header = readSize();
    skip((header >>> 1) << (header & 1));
  }

  /** Returns the objects that the records at hand may refer to. */
  public SharedTable shared() {
    return shared;
  }

  public void share(SharedTable table) {
    shared = table;
  }

  public int peekByte() {
    return bytes[position];
  }

  public void readBytes(byte[] into, int offset, int length) {
    System.arraycopy(bytes, skip(length), into, offset, length);
  }

  boolean readBoolean() {
    return readByte() != 0;
  }

  /** Returns whether a tagged value follows, or else moves past the tag of null. */
  boolean hasTaggedValue() {
    if (bytes[position] != Tags.NULL) {
      return true;
    }
    position++;
    return false;
  }

  short readShort() {
    return (short) readChar();
  }

  float readFloat() {
    return Float.intBitsToFloat(readInt());
  }

  /** Reads a value as {@link Primitives} has it. */
  public long readPrimitive(char code) {
    return switch (code) {
      case 'J' -> readCompactLong();
      case 'D' -> readLong();
      case 'I', 'F' -> readInt();
      case 'S', 'C' -> readChar();
      default -> readByte();
    };
  }
}
