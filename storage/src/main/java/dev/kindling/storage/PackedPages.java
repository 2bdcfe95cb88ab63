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
 */
final class PackedPages {
  private static final VarHandle INTS =
      MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);

  /** Where each section starts, and the last ends. Then the pages, each after its length. */
  private final byte[] bytes;

  private final int sections;

  /** Returns whether pages are so many and so small that packing them pays. */
  static boolean suits(int pages, int sections, long pageBytes) {
    return pages >= 16 && sections <= 8L * pages && pageBytes <= Math.min(1024L * pages, 16 << 20);
  }

  /** Takes the section and the content of each page, by its position in the sections' order. */
  PackedPages(int pages, int pageBytes, IntUnaryOperator sectionOf, IntFunction<byte[]> pageAt) {
    sections = sectionOf.applyAsInt(pages - 1) + 1;
    int at = Integer.BYTES * (sections + 1);
    bytes = new byte[at + Integer.BYTES * pages + pageBytes];
    for (int section = 0, next = 0; section <= sections; section++) {
      INTS.set(bytes, Integer.BYTES * section, at);
      for (; next < pages && sectionOf.applyAsInt(next) == section; next++) {
        byte[] page = pageAt.apply(next);
        INTS.set(bytes, at, page.length);
        System.arraycopy(page, 0, bytes, at + Integer.BYTES, page.length);
        at += Integer.BYTES + page.length;
      }
    }
  }

  int size() {
    return bytes.length;
  }

  private int start(int section) {
    return (int) INTS.get(bytes, Integer.BYTES * Math.min(section, sections));
  }

  int[] sections() {
    return IntStream.range(0, sections).filter(each -> start(each) < start(each + 1)).toArray();
  }

  Iterator<byte[]> pages(int section) {
    return new Iterator<>() {
      private final int end = start(section + 1);
      private int at = start(section);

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
        at = from + (int) INTS.get(bytes, at);
        return Arrays.copyOfRange(bytes, from, at);
      }
    };
  }
}
