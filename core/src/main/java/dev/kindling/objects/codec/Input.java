package dev.kindling.objects.codec;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** Reads what an {@link Output} wrote. */
public final class Input {
  private byte[] bytes;
  private int position;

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
    char[] characters = new char[length];
    for (int i = 0; i < length; i++) {
      characters[i] = readChar();
    }
    return new String(characters);
  }

  void skipString() {
    int header = readSize();
    skip((header >>> 1) << (header & 1));
  }
}
