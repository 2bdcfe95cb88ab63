package dev.kindling.executor;

import dev.kindling.lineage.ShuffleInput;

/** Adds up one attempt's {@link Traffic}, by the page and not by the record. */
final class TrafficMeter {
  long records;
  long written;
  long spilled;
  long result;
  private long read;

  ShuffleInput counting(ShuffleInput input) {
    return new ShuffleInput() {
      @Override
      public boolean hasNext() {
        return input.hasNext();
      }

      @Override
      public byte[] next() {
        byte[] page = input.next();
        read += page.length;
        return page;
      }

      @Override
      public int map() {
        return input.map();
      }
    };
  }

  Traffic total() {
    return new Traffic(records, read, written, spilled, result);
  }
}
