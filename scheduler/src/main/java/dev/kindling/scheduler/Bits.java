package dev.kindling.scheduler;

import java.util.BitSet;

/**
 * What every job runs avoids streams, which are slow until the JIT has compiled them, and costly to
 * compile.
 */
final class Bits {
  private Bits() {}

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
