package dev.kindling.shuffle.sort;

import dev.kindling.lineage.Cancellation;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/**
 * Sorts {@link SortKey}s by radix, eight bytes at a time. Equal keys keep their order. The first
 * eight bytes of each are in an array, and the rest is read only for keys that those leave tied.
 *
 * <p>Long keys often begin alike, as paths do. So what a key shares with the first is replaced by
 * one byte, which says how much that is and to which side the key then turns.
 */
final class ByteSort {
  /** Keys that are the same in their first eight bytes, and in that many more. */
  private record Tie(int from, int to, int depth) {}

  private static final int CHUNK_BITS = 16;

  private static final int LONGEST_PREFIX = 127;

  /** The start of the first key, or nothing if that fits a word. */
  private byte[] prefix = {};

  private long[] words;

  /** For each key, where its tail is, above its number. */
  private long[] entries;

  /**
   * Each tail after its length, in chunks, so that none is copied twice. A tail's place is its
   * chunk's number above its offset. Keys without one share the empty tail at place 0.
   */
  private byte[][] tails = {new byte[64]};

  private int chunk;
  private long tailBytes;

  private int used = Integer.BYTES;
  private int count;

  /** Takes the number of keys that is expected. */
  ByteSort(int capacity) {
    words = new long[capacity];
    entries = new long[capacity];
  }

  long tailBytes() {
    return tailBytes;
  }

  boolean isFull() {
    return tailBytes > 1 << 29;
  }

  void add(SortKey key) {
    if (count == words.length) {
      words = Arrays.copyOf(words, 2 * count);
      entries = Arrays.copyOf(entries, 2 * count);
    }
    byte[] bytes = key.bytes();
    if (count == 0 && key.length() > Long.BYTES) {
      prefix = Arrays.copyOf(bytes, Math.min(LONGEST_PREFIX, key.length()));
    }
    int tail = Long.BYTES;
    if (prefix.length == 0) {
      words[count] = (long) SortKey.WORDS.get(bytes, 0);
    } else {
      int end = Math.min(prefix.length, key.length());
      int shared = Arrays.mismatch(bytes, 0, end, prefix, 0, end);
      long rank =
          shared < 0
              ? LONGEST_PREFIX
              : Byte.compareUnsigned(bytes[shared], prefix[shared]) < 0 ? shared : 255 - shared;
      int rest = shared < 0 ? end : shared;
      words[count] = rank << 56 | (long) SortKey.WORDS.get(bytes, rest) >>> Byte.SIZE;
      tail = rest + Long.BYTES - 1;
    }
    int length = key.length() - tail;
    entries[count] = length > 0 ? (long) keepTail(bytes, tail, length) << 32 | count : count;
    count++;
  }

  private int keepTail(byte[] key, int from, int length) {
    int needed = Integer.BYTES + length + Long.BYTES;
    if (used + needed > tails[chunk].length) {
      addChunk(needed);
    }
    int start = used;
    used += Integer.BYTES + length;
    SortKey.WORDS.set(tails[chunk], start, (long) length << 32);
    System.arraycopy(key, from, tails[chunk], start + Integer.BYTES, length);
    return chunk << CHUNK_BITS | start;
  }

  /** A chunk that is larger than its offsets reach has room for just one tail. */
  private void addChunk(int needed) {
    int size = Math.max(needed, Math.min(1 << CHUNK_BITS, 2 * tails[chunk].length));
    if (++chunk == tails.length) {
      tails = Arrays.copyOf(tails, 2 * chunk);
    }
    tails[chunk] = new byte[size];
    tailBytes += size;
    used = 0;
  }

  /** Returns eight bytes from a tail's place on, or from that many further. */
  private long wordAt(long entry, int further) {
    int place = (int) (entry >>> 32);
    return (long)
        SortKey.WORDS.get(tails[place >>> CHUNK_BITS], (place & ((1 << CHUNK_BITS) - 1)) + further);
  }

  private int tailLength(long entry) {
    return (int) (wordAt(entry, 0) >>> 32);
  }

  private long tailWord(long entry, int depth) {
    int left = tailLength(entry) - depth;
    if (left <= 0) {
      return 0;
    }
    long word = wordAt(entry, Integer.BYTES + depth);
    return left >= Long.BYTES ? word : word & ~(-1L >>> (Byte.SIZE * left));
  }

  /** Takes a value for each key in the order they were added, and returns those sorted by key. */
  long[] sort(long[] values, Cancellation cancellation) {
    RadixSort radix = new RadixSort(words, entries, count);
    radix.sort(0, count);
    Deque<Tie> ties = new ArrayDeque<>();
    if (chunk > 0 || used > Integer.BYTES) {
      findTies(0, count, 0, ties);
    }
    while (!ties.isEmpty()) {
      cancellation.check();
      Tie tie = ties.pop();
      for (int i = tie.from(); i < tie.to(); i++) {
        words[i] = tailWord(entries[i], tie.depth());
      }
      radix.sort(tie.from(), tie.to());
      findTies(tie.from(), tie.to(), tie.depth() + Long.BYTES, ties);
    }
    for (int i = 0; i < count; i++) {
      words[i] = values[(int) entries[i]];
    }
    return words;
  }

  private void findTies(int from, int to, int depth, Deque<Tie> ties) {
    for (int start = from, end; start < to; start = end) {
      for (end = start + 1; end < to && words[end] == words[start]; ) {
        end++;
      }
      // No key begins with another, so where one of a tie ends, all are equal.
      if (end - start > 1 && tailLength(entries[start]) > depth) {
        ties.push(new Tie(start, end, depth));
      }
    }
  }
}
