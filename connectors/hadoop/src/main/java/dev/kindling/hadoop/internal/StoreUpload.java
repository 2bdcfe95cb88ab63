package dev.kindling.hadoop.internal;

import dev.kindling.io.Cleanup;
import dev.kindling.io.FileAccess;
import java.io.IOException;
import java.io.OutputStream;
import org.apache.hadoop.fs.FSDataOutputStream;

/** An upload through a Hadoop stream that can be aborted, and whose close would complete it. */
final class StoreUpload implements FileAccess.Upload {
  private final FSDataOutputStream file;
  private boolean ended;

  StoreUpload(FSDataOutputStream file) {
    this.file = file;
  }

  @Override
  public OutputStream out() {
    return new OutputStream() {
      @Override
      public void write(int value) throws IOException {
        file.write(value);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        file.write(bytes, offset, length);
      }
    };
  }

  @Override
  public void complete() throws IOException {
    ended = true;
    file.close();
  }

  @Override
  public void close() {
    if (!ended) {
      ended = true;
      Cleanup.run("an unfinished upload", file::abort);
    }
  }
}
