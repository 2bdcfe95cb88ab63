package dev.kindling.io;

import dev.kindling.core.KindlingException;
import java.io.IOException;
import java.io.OutputStream;

/** A new file whose failures, a full disk above all, name the folder that the user asked for. */
final class NamedOutput extends OutputStream {
  private interface Step {
    void run() throws IOException;
  }

  interface Opener {
    OutputStream open() throws IOException;
  }

  private final String target;
  private final OutputStream out;

  NamedOutput(Opener file, String target) {
    this.target = target;
    try {
      out = file.open();
    } catch (IOException e) {
      throw new KindlingException(
          "Cannot write to "
              + target
              + ": "
              + e.getMessage()
              + ". On a cluster, every node must see that folder.",
          e);
    }
  }

  @Override
  public void write(int value) {
    naming(() -> out.write(value));
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    naming(() -> out.write(bytes, offset, length));
  }

  @Override
  public void flush() {
    naming(out::flush);
  }

  @Override
  public void close() {
    naming(out::close);
  }

  private void naming(Step step) {
    try {
      step.run();
    } catch (IOException e) {
      throw new KindlingException(
          "Cannot write to "
              + target
              + ": "
              + e.getMessage()
              + ". If its disk is full, free some space or choose another.",
          e);
    }
  }
}
