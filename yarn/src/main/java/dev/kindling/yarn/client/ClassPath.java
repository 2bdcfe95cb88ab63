package dev.kindling.yarn.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.kindling.core.KindlingException;
import dev.kindling.io.LocalFiles;
import dev.kindling.util.Version;
import dev.kindling.yarn.container.Launch;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;

/**
 * What a container needs of this JVM's class path: every jar, and the folders that hold Kindling's
 * own classes. Nodes fetch a program's other classes from its driver.
 */
record ClassPath(List<Path> folders, List<Path> jars) {
  private static final Pattern IN_JAR = Pattern.compile("jar:(file:[^!]*)!/[^!]*");
  private static final String PACKAGE = "dev/kindling";

  static ClassPath ofThisJvm() throws IOException {
    ClassLoader loader = ClassPath.class.getClassLoader();
    String own = String.valueOf(ClassPath.class.getResource("ClassPath.class"));
    if (!own.startsWith("file:") && !IN_JAR.matcher(own).matches()) {
      throw new KindlingException(
          "The master yarn cannot start containers from nested jars, such as a Spring Boot jar's."
              + " Use a plain class path, or `kindling submit`.");
    }
    Set<Path> entries = new LinkedHashSet<>();
    for (String entry : System.getProperty("java.class.path", "").split(File.pathSeparator, -1)) {
      entries.add(Path.of(entry).toAbsolutePath().normalize());
    }
    // These find what manifests and other class loaders have added.
    for (URL manifest : Collections.list(loader.getResources("META-INF/MANIFEST.MF"))) {
      Matcher jar = IN_JAR.matcher(manifest.toString());
      if (jar.matches()) {
        entries.add(fileOf(jar.group(1)));
      }
    }
    for (URL classes : Collections.list(loader.getResources(PACKAGE))) {
      if (classes.getProtocol().equals("file")) {
        entries.add(fileOf(classes.toString()).resolve("../..").normalize());
      }
    }
    return new ClassPath(
        entries.stream().filter(entry -> Files.isDirectory(entry.resolve(PACKAGE))).toList(),
        entries.stream().filter(Files::isRegularFile).toList());
  }

  private static Path fileOf(String address) {
    return Path.of(LocalFiles.INSTANCE.qualify(address)).normalize();
  }

  /** Returns the class path within a container. */
  String inContainer() {
    return Stream.of(
            Stream.of(Launch.APPLICATION + "/" + Launch.HADOOP_CONF),
            IntStream.range(0, folders.size()).mapToObj(i -> Launch.APPLICATION + "/" + i + ".jar"),
            IntStream.range(0, jars.size()).mapToObj(i -> Launch.LIBRARIES + "/" + jarName(i)))
        .flatMap(names -> names)
        .collect(Collectors.joining(":"));
  }

  /** Numbered, since jars from different folders may share a name. */
  private String jarName(int index) {
    return index + "-" + jars.get(index).toFile().getName().replaceAll("[^\\w.-]", "_");
  }

  /** Returns a name for the archive of the jars, which changes when any of them does. */
  String archiveName() throws IOException {
    StringBuilder contents = new StringBuilder();
    for (int i = 0; i < jars.size(); i++) {
      CRC32C checksum = new CRC32C();
      try (InputStream in = new CheckedInputStream(Files.newInputStream(jars.get(i)), checksum)) {
        long length = in.transferTo(OutputStream.nullOutputStream());
        contents.append(jarName(i) + " " + length + " " + checksum.getValue() + "\n");
      }
    }
    return "kindling-"
        + Version.current()
        + "-"
        + java.util.UUID.nameUUIDFromBytes(contents.toString().getBytes(UTF_8))
        + ".zip";
  }

  void writeJars(ZipOutputStream archive) throws IOException {
    for (int i = 0; i < jars.size(); i++) {
      archive.putNextEntry(new ZipEntry(jarName(i)));
      Files.copy(jars.get(i), archive);
    }
  }

  /** Writes each folder as a jar, which YARN unpacks far sooner than its many files. */
  void writeFolders(ZipOutputStream archive) throws IOException {
    for (int i = 0; i < folders.size(); i++) {
      Path folder = folders.get(i);
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (ZipOutputStream jar = new ZipOutputStream(bytes);
          Stream<Path> files = Files.walk(folder)) {
        jar.setLevel(Deflater.NO_COMPRESSION);
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          String name = folder.relativize(file).toString().replace(File.separatorChar, '/');
          jar.putNextEntry(new ZipEntry(name));
          Files.copy(file, jar);
        }
      }
      archive.putNextEntry(new ZipEntry(i + ".jar"));
      bytes.writeTo(archive);
    }
  }
}
