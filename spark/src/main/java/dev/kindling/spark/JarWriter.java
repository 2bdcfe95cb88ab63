package dev.kindling.spark;

import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/** Writes a jar that lasts as long as this JVM. */
final class JarWriter implements Closeable {
  private final Path path;
  private final ZipOutputStream out;
  private final Set<String> written = new HashSet<>();

  /** The jar has a folder of its own, so it can keep its original's name. */
  JarWriter(String name) throws IOException {
    Path folder = Files.createTempDirectory("kindling-jar-");
    path = folder.resolve(name);
    folder.toFile().deleteOnExit();
    path.toFile().deleteOnExit();
    out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(path), 1 << 16));
    out.setLevel(Deflater.NO_COMPRESSION);
  }

  Path path() {
    return path;
  }

  /** Signatures are left out, as they would not fit the changed classes. */
  void add(String name, byte[] content) throws IOException {
    boolean signature =
        name.startsWith("META-INF/") && name.matches("(?i)META-INF/[^/]+\\.(SF|RSA|DSA|EC)");
    if (!signature && written.add(name)) {
      out.putNextEntry(new ZipEntry(name));
      out.write(content);
    }
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
