package dev.kindling;

import dev.kindling.core.Tuple2;
import dev.kindling.io.FileAccess;
import dev.kindling.io.text.FileSources;
import dev.kindling.io.text.FileSplit;
import dev.kindling.lineage.Inputs;
import dev.kindling.lineage.Operator;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.Serializable;
import java.util.Arrays;
import java.util.Iterator;

/** A file that {@code binaryFiles} found. It holds only the address, so it is cheap to move. */
public final class PortableDataStream implements Serializable {
  private static final long serialVersionUID = 1;

  private final String path;

  private PortableDataStream(String path) {
    this.path = path;
  }

  /** Returns the file's address. */
  public String getPath() {
    return FileSources.address(path);
  }

  /** Opens the file's bytes as they are, compressed or not. The caller closes the stream. */
  public DataInputStream open() {
    try {
      return new DataInputStream(new BufferedInputStream(FileAccess.of(path).open(path)));
    } catch (IOException e) {
      throw FileSplit.unreadable(path, e);
    }
  }

  /** Reads the whole file. */
  public byte[] toArray() {
    try (InputStream in = FileAccess.of(path).open(path)) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw FileSplit.unreadable(path, e);
    }
  }

  @Override
  public String toString() {
    return "PortableDataStream(" + getPath() + ")";
  }

  /** Makes a pair of each file in a partition. */
  record Lister() implements Operator<Tuple2<String, PortableDataStream>> {
    @Override
    public Iterator<Tuple2<String, PortableDataStream>> open(Inputs in) {
      return Arrays.stream((String[]) in.split())
          .map(PortableDataStream::new)
          .map(file -> new Tuple2<>(file.getPath(), file))
          .iterator();
    }
  }
}
