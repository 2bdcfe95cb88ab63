package dev.kindling.storage;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.IntFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Many small pages in one array, in the order of their sections. The output of a map task with a
 * thousand reducers is then one object, and neighbouring reducers read the same cache lines.
 *
 * <p>The array holds where each section starts and the last ends, and then each page after its
 * length.
 */
final class PackedPages {
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  private PackedPages() {}

  /** Returns whether pages are so many and so small that packing them pays. */
  static boolean suits(int pages, int sections, long pageBytes) {
    return pages >= 16 && sections <= 8L * pages && pageBytes <= Math.min(1024L * pages, 16 << 20);
  }

  /** Takes the section and the content of each page, by its position in the sections' order. */
  static byte[] pack(
      int pages, int pageBytes, IntUnaryOperator sectionOf, IntFunction<byte[]> pageAt) {
    int sections = sectionOf.applyAsInt(pages - 1) + 1;
    int at = Integer.BYTES * (sections + 1);
    byte[] bytes = new byte[at + Integer.BYTES * pages + pageBytes];
    for (int section = 0, next = 0; section <= sections; section++) {
      INTS.set(bytes, Integer.BYTES * section, at);
      for (; next < pages && sectionOf.applyAsInt(next) == section; next++) {
        byte[] page = pageAt.apply(next);
        INTS.set(bytes, at, page.length);
        System.arraycopy(page, 0, bytes, at + Integer.BYTES, page.length);
        at += Integer.BYTES + page.length;
      }
    }
    return bytes;
  }

  private static int sectionCount(byte[] packed) {
    return (int) INTS.get(packed, 0) / Integer.BYTES - 1;
  }

  private static int start(byte[] packed, int section) {
    return (int) INTS.get(packed, Integer.BYTES * Math.min(section, sectionCount(packed)));
  }

  static int[] sections(byte[] packed) {
    return IntStream.range(0, sectionCount(packed))
        .filter(each -> start(packed, each) < start(packed, each + 1))
        .toArray();
  }

  static int prefetch(byte[][] all, int count, int section) {
    int[] starts = new int[count];
    for (int i = 0; i < count; i++) {
      starts[i] = start(all[i], section);
    }
    int sum = 0;
    for (int i = 0; i < count; i++) {
      sum += all[i][Math.min(starts[i], all[i].length - 1)];
    }
    return sum;
  }

  static Iterator<byte[]> pages(byte[] packed, int section) {
    return new Iterator<>() {
      private final int end = start(packed, section + 1);
      private int at = start(packed, section);

      @Override
      public boolean hasNext() {
        return at < end;
      }

      @Override
      public byte[] next() {
        if (at == end) {
          throw new NoSuchElementException();
        }
        int from = at + Integer.BYTES;
        at = from + (int) INTS.get(packed, at);
        return Arrays.copyOfRange(packed, from, at);
      }
    };
  }
}
