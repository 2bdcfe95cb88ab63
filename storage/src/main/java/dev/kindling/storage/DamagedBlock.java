package dev.kindling.storage;

import dev.kindling.core.KindlingException;
import java.io.IOException;
import java.nio.file.Path;

/** Pages on this node's disk cannot be read back. */
public final class DamagedBlock extends KindlingException {
  private static final long serialVersionUID = 1;

  DamagedBlock(Path file, IOException cause) {
    super("The scratch file " + file + " cannot be read: " + cause, cause);
  }
}
