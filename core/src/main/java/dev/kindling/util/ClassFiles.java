package dev.kindling.util;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/** Reads the bytes that a class was defined from. */
public final class ClassFiles {
  private ClassFiles() {}

  /** Returns the class file, or null if its loader does not offer it as a resource. */
  public static byte @Nullable [] read(@Nullable ClassLoader loader, String className) {
    if (loader == null) {
      return null;
    }
    try (InputStream in = loader.getResourceAsStream(className.replace('.', '/') + ".class")) {
      return in == null ? null : in.readAllBytes();
    } catch (IOException e) {
      throw new UncheckedIOException("Cannot read the class file of " + className, e);
    }
  }

  /**
   * Returns whether a record's source declares {@code equals}. The compiler's own is a dynamic call
   * whose descriptor names the record, and that descriptor is otherwise absent from the file.
   */
  public static boolean hasWrittenEquals(Class<?> record) {
    byte[] file = read(record.getClassLoader(), record.getName());
    if (file == null) {
      return false;
    }
    byte[] descriptor =
        ("(" + record.descriptorString() + "Ljava/lang/Object;)Z").getBytes(StandardCharsets.UTF_8);
    return !new String(file, StandardCharsets.ISO_8859_1)
        .contains(new String(descriptor, StandardCharsets.ISO_8859_1));
  }
}
