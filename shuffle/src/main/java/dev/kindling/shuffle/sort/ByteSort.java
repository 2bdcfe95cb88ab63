package dev.kindling.shuffle.sort;

import dev.kindling.lineage.Cancellation;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/**
 * Sorts {@link SortKey}s by radix, eight bytes at a time. Equal keys keep their order. The first
 * eight bytes of each are in an array, and the rest is read only for keys that those leave tied.
 */
final class ByteSort {
  /** Keys that are the same in their first eight bytes, and in that many more. */
  private record Tie(int from, int to, int depth) {}

  private long[] words = new long[64];

  /** For each key, where its tail is, above its number. */
  private long[] entries = new long[64];

  /** Each tail after its length. Keys of up to eight bytes share the empty one at offset 0. */
  private byte[] tails = new byte[64];

  private int used = Integer.BYTES;
  private int count;

  /** Returns the bytes that the tails take, also while their array grows. */
  long tailBytes() {
    return 2L * tails.length;
  }

  boolean isFull() {
    return used > 1 << 29;
  }

  void add(SortKey key) {
    if (count == words.length) {
      words = Arrays.copyOf(words, 2 * count);
      entries = Arrays.copyOf(entries, 2 * count);
    }
    int length = key.length() - Long.BYTES;
    words[count] = (long) SortKey.WORDS.get(key.bytes(), 0);
    entries[count] = length > 0 ? (long) keepTail(key.bytes(), length) << 32 | count : count;
    count++;
  }

  private int keepTail(byte[] key, int length) {
    int start = used;
    used += Integer.BYTES + length;
    if (used + Long.BYTES > tails.length) {
      tails = Arrays.copyOf(tails, Math.max(used + Long.BYTES, 2 * tails.length));
    }
    SortKey.WORDS.set(tails, start, (long) length << 32);
    System.arraycopy(key, Long.BYTES, tails, start + Integer.BYTES, length);
    return start;
  }

  private int tailLength(long entry) {
    return (int) ((long) SortKey.WORDS.get(tails, (int) (entry >>> 32)) >>> 32);
  }

  private long tailWord(long entry, int depth) {
    int left = tailLength(entry) - depth;
    if (left <= 0) {
      return 0;
    }
    long word = (long) SortKey.WORDS.get(tails, (int) (entry >>> 32) + Integer.BYTES + depth);
    return left >= Long.BYTES ? word : word & ~(-1L >>> (Byte.SIZE * left));
  }

  /** Takes a value for each key in the order they were added, and returns those sorted by key. */
  long[] sort(long[] values, Cancellation cancellation) {
    RadixSort radix = new RadixSort(words, entries, count);
    radix.sort(0, count);
    Deque<Tie> ties = new ArrayDeque<>();
    if (used > Integer.BYTES) {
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
