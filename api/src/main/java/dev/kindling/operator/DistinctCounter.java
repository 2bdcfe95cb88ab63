package dev.kindling.operator;

import dev.kindling.objects.keys.Keys;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Counts distinct keys: exactly while there are few, and then as a HyperLogLog sketch. */
public final class DistinctCounter implements Serializable {
  private static final long serialVersionUID = 1;

  private final int precision;

  /** The sorted hashes seen, until they would take more room than the registers. */
  private long[] hashes = new long[0];

  private byte[] registers = new byte[0];

  /** Makes a counter whose estimates have about this relative standard deviation. */
  public DistinctCounter(double relativeDeviation) {
    if (!(relativeDeviation > 0.00005)) {
      throw new IllegalArgumentException(
          "The relative standard deviation must be above 0.00005, not " + relativeDeviation + ".");
    }
    precision = Math.max(4, (int) Math.ceil(2 * Math.log(1.04 / relativeDeviation) / Math.log(2)));
  }

  public DistinctCounter add(@Nullable Object key) {
    // Scrambled again with an offset, since zero scrambles to zero.
    addHash(Keys.scramble(Keys.fingerprint(key) + 1));
    return this;
  }

  private void addHash(long hash) {
    if (registers.length > 0) {
      int register = (int) (hash >>> (64 - precision));
      registers[register] =
          (byte)
              Math.max(
                  registers[register],
                  Math.min(64 - precision, Long.numberOfLeadingZeros(hash << precision)) + 1);
      return;
    }
    int at = ~Arrays.binarySearch(hashes, hash);
    if (at >= 0) {
      hashes = Arrays.copyOf(hashes, hashes.length + 1);
      System.arraycopy(hashes, at, hashes, at + 1, hashes.length - at - 1);
      hashes[at] = hash;
      if (hashes.length > Math.min(1024, (1 << precision) / 8)) {
        useRegisters();
      }
    }
  }

  private void useRegisters() {
    registers = new byte[1 << precision];
    Arrays.stream(hashes).forEach(this::addHash);
    hashes = new long[0];
  }

  public DistinctCounter merge(DistinctCounter other) {
    if (other.registers.length > registers.length) {
      useRegisters();
    }
    Arrays.stream(other.hashes).forEach(this::addHash);
    for (int i = 0; i < other.registers.length; i++) {
      registers[i] = (byte) Math.max(registers[i], other.registers[i]);
    }
    return this;
  }

  /** Estimates with a correction for empty registers, which keeps it unbiased at every size. */
  public long estimate() {
    if (registers.length == 0) {
      return hashes.length;
    }
    double size = registers.length;
    double empty = 0;
    double sum = 0;
    for (byte register : registers) {
      if (register == 0) {
        empty++;
      } else {
        sum += Math.scalb(1.0, -register);
      }
    }
    double power = empty / size;
    double correction = power;
    for (double weight = 1; power > 1e-18; weight *= 2) {
      power *= power;
      correction += power * weight;
    }
    return Math.round(size * size / (2 * Math.log(2)) / (sum + size * correction));
  }
}
