package dev.kindling.shuffle.sort;

/** Sorts unsigned words, each with a long that moves with it. Equal words keep their order. */
public final class RadixSort {
  private static final int SMALL = 32;
  private static final int WIDEST_DIGIT = 11;

  private final long[] words;
  private final long[] payloads;
  private final long[] spareWords;
  private final long[] sparePayloads;

  /** Prepares to sort ranges within the first {@code count} entries. */
  public RadixSort(long[] words, long[] payloads, int count) {
    this.words = words;
    this.payloads = payloads;
    this.spareWords = new long[count];
    this.sparePayloads = new long[count];
  }

  /** Sorts a range, splitting it each time on the highest bits in which its words differ. */
  public void sort(int from, int to) {
    if (to - from <= SMALL) {
      insert(from, to);
      return;
    }
    long differing = 0;
    for (int i = from; i < to; i++) {
      differing |= words[i] ^ words[from];
    }
    if (differing == 0) {
      return;
    }
    int bits = Math.min(WIDEST_DIGIT, 31 - Integer.numberOfLeadingZeros(to - from));
    int shift = Math.max(0, 64 - Long.numberOfLeadingZeros(differing) - bits);
    int mask = (1 << bits) - 1;
    int[] ends = new int[mask + 2];
    ends[0] = from;
    for (int i = from; i < to; i++) {
      ends[((int) (words[i] >>> shift) & mask) + 1]++;
    }
    for (int digit = 1; digit < ends.length; digit++) {
      ends[digit] += ends[digit - 1];
    }
    for (int i = from; i < to; i++) {
      int place = ends[(int) (words[i] >>> shift) & mask]++;
      spareWords[place] = words[i];
      sparePayloads[place] = payloads[i];
    }
    System.arraycopy(spareWords, from, words, from, to - from);
    System.arraycopy(sparePayloads, from, payloads, from, to - from);
    for (int digit = 0, start = from; shift > 0 && digit <= mask; start = ends[digit++]) {
      if (ends[digit] - start > 1) {
        sort(start, ends[digit]);
      }
    }
  }

  private void insert(int from, int to) {
    for (int i = from + 1; i < to; i++) {
      long word = words[i];
      long payload = payloads[i];
      int at = i;
      for (; at > from && Long.compareUnsigned(words[at - 1], word) > 0; at--) {
        words[at] = words[at - 1];
        payloads[at] = payloads[at - 1];
      }
      words[at] = word;
      payloads[at] = payload;
    }
  }
}
