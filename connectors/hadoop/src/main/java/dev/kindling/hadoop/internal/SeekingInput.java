package dev.kindling.hadoop.internal;

import java.io.FilterInputStream;
import java.io.IOException;
import org.apache.hadoop.fs.FSDataInputStream;

/** A file's stream whose {@code skip} seeks. On most of Hadoop's file systems, their own reads. */
final class SeekingInput extends FilterInputStream {
  private final FSDataInputStream file;

  SeekingInput(FSDataInputStream file) {
    super(file);
    this.file = file;
  }

  @Override
  public long skip(long count) throws IOException {
    if (count <= 0) {
      return 0;
    }
    file.seek(file.getPos() + count);
    return count;
  }
}
