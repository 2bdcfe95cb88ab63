package dev.kindling.spark;

import dev.kindling.core.KindlingException;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;

/**
 * The classes in a program's jars, without any copy of Spark or Scala that was packed with them.
 */
final class ProgramClasses implements Closeable {
  private final Map<Path, ZipFile> jars = new LinkedHashMap<>();
  private final Map<String, ZipFile> homes = new LinkedHashMap<>();
  private final Map<String, ClassNode> outlines = new HashMap<>();
  private boolean bundlesSpark;

  ProgramClasses(List<Path> paths) {
    for (Path path : paths) {
      try {
        ZipFile jar = new ZipFile(path.toFile());
        jars.put(path, jar);
        bundlesSpark |= jar.getEntry(TypeMapper.SPARK + "SparkContext.class") != null;
      } catch (IOException e) {
        close();
        throw new KindlingException(path + " cannot be read as a jar: " + e.getMessage() + ".", e);
      }
    }
    for (ZipFile jar : jars.values()) {
      for (ZipEntry entry : entries(jar)) {
        if (entry.getName().endsWith(".class") && !entry.getName().startsWith("META-INF/")) {
          homes.putIfAbsent(className(entry), jar);
        }
      }
    }
  }

  /** Returns the class that an entry holds, also in a multi-release jar, or "" for other files. */
  static String className(ZipEntry entry) {
    String name = entry.getName();
    int start = name.startsWith("META-INF/versions/") ? name.indexOf('/', 18) + 1 : 0;
    return name.endsWith(".class") ? name.substring(start, name.length() - 6) : "";
  }

  Map<Path, ZipFile> jars() {
    return jars;
  }

  /** Returns the entries that belong to the program. Spark's examples live in Spark's package. */
  List<ZipEntry> entries(ZipFile jar) {
    List<ZipEntry> kept = new ArrayList<>();
    for (ZipEntry entry : Collections.list(jar.entries())) {
      String name = entry.getName();
      boolean spark =
          name.startsWith("org/sparkproject/")
              || (name.startsWith(TypeMapper.SPARK)
                  && !name.startsWith(TypeMapper.SPARK + "examples/"));
      if (!name.startsWith("scala/") && !(spark && bundlesSpark)) {
        kept.add(entry);
      }
    }
    return kept;
  }

  Set<String> names() {
    return homes.keySet();
  }

  boolean has(String name) {
    return homes.containsKey(name);
  }

  /** Returns a class file with a character for each byte, in which names can be sought. */
  String text(String name) {
    return new String(bytes(name), StandardCharsets.ISO_8859_1);
  }

  private byte[] bytes(String name) {
    ZipFile jar = homes.get(name);
    return jar == null ? new byte[0] : read(jar, jar.getEntry(name + ".class"));
  }

  static byte[] read(ZipFile jar, ZipEntry entry) {
    try (InputStream in = jar.getInputStream(entry)) {
      return in.readAllBytes();
    } catch (IOException e) {
      throw new KindlingException(
          "Cannot read " + entry + " in " + jar.getName() + ": " + e.getMessage() + ".", e);
    }
  }

  /** Returns a class without its code, or null if it is not the program's. */
  @Nullable ClassNode outline(String name) {
    return has(name)
        ? outlines.computeIfAbsent(name, key -> parse(key, bytes(key), ClassReader.SKIP_CODE))
        : null;
  }

  static ClassNode parse(String name, byte[] code, int flags) {
    ClassNode type = new ClassNode();
    try {
      new ClassReader(code).accept(type, flags);
    } catch (IllegalArgumentException | IndexOutOfBoundsException e) {
      throw new KindlingException(
          "The class file of " + name + " is damaged, or is for a newer Java. Compile it again.",
          e);
    }
    return type;
  }

  boolean isScala(String name) {
    ClassNode type = outline(name);
    return type != null
        && type.attrs != null
        && type.attrs.stream().anyMatch(attribute -> attribute.type.startsWith("Scala"));
  }

  @Override
  public void close() {
    try {
      for (ZipFile jar : jars.values()) {
        jar.close();
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
