package dev.kindling.lineage;

import dev.kindling.objects.codec.PageSink;
import java.util.Iterator;

/** Sections of pages that are written once and read any number of times, in memory or on disk. */
public interface Spool extends PageSink, AutoCloseable {
  /** Returns a section's pages in the order they were appended. */
  Iterator<byte[]> read(int section);

  @Override
  void close();
}
