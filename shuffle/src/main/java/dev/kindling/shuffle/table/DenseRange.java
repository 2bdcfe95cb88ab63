package dev.kindling.shuffle.table;

/** The range of some ints, less the low bits that they share, as the keys of one partition do. */
final class DenseRange {
  private int least = Integer.MAX_VALUE;
  private int most = Integer.MIN_VALUE;
  private int differing;

  void add(int number) {
    differing |= least > most ? 0 : number ^ least;
    least = Math.min(least, number);
    most = Math.max(most, number);
  }

  int sharedBits() {
    return Integer.numberOfTrailingZeros(differing);
  }

  /** Returns the length of the smallest table in which each has a slot by its other bits. */
  long slots() {
    return 2 * Long.highestOneBit(((long) most - least) >>> sharedBits());
  }
}
