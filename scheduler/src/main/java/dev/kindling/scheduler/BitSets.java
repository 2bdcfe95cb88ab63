package dev.kindling.scheduler;

import java.util.BitSet;

/** BitSet helpers. They use loops, as streams are slow before the JIT has run. */
final class BitSets {
  private BitSets() {}

  /** Returns the indexes of the bits that are set, rising. */
  static int[] toArray(BitSet bits) {
    int[] indexes = new int[bits.cardinality()];
    for (int i = 0, bit = -1; i < indexes.length; i++) {
      bit = bits.nextSetBit(bit + 1);
      indexes[i] = bit;
    }
    return indexes;
  }
}
