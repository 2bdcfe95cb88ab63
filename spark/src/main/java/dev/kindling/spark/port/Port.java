package dev.kindling.spark.port;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingException;
import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.lang.model.util.Elements;
import javax.tools.Diagnostic;
import org.jspecify.annotations.Nullable;

/**
 * The port of one project, worked out in memory. Classes are renamed first. The compiler can then
 * type the sources against Kindling, which shows the calls to rewrite and those that are left.
 */
public final class Port {
  static final String LIBRARY =
      " came with Spark's jars. Declare it as a dependency, if you have not.";

  private static final List<String> BUILD_FILES =
      List.of("pom.xml", "build.gradle", "build.gradle.kts", "build.sbt");

  private final List<SourceFile> sources = new ArrayList<>();
  private final List<SourceFile> others = new ArrayList<>();
  private final Set<Note> notes = new TreeSet<>();

  private Port() {}

  /**
   * Reads a folder or one file, and changes nothing.
   *
   * @param encoding that of the sources, or null to tell it from each file
   */
  public static Port of(Path project, @Nullable Charset encoding) {
    if (!Files.exists(project)) {
      throw new KindlingException(project + " does not exist. Name a project's folder.");
    }
    Port port = new Port();
    try {
      Path root = project.toRealPath();
      port.read(root, Files.isDirectory(root) ? root : requireNonNull(root.getParent()), encoding);
      if (port.sources.isEmpty()) {
        throw new KindlingException(
            "There is no Java source in "
                + project
                + ". Name a project's folder, or use --check for a jar.");
      }
      for (List<SourceFile> batch : port.rename()) {
        port.rewriteCalls(batch);
      }
    } catch (IOException e) {
      throw new KindlingException("Cannot read " + project + ": " + e, e);
    }
    port.notes.addAll(OtherFiles.notes(port.others, !port.changed().isEmpty()));
    return port;
  }

  private void read(Path path, Path root, @Nullable Charset encoding) throws IOException {
    String name = root.relativize(path).toString().replace(File.separatorChar, '/');
    String fileName = String.valueOf(path.getFileName());
    if (Files.isSymbolicLink(path)) {
      if ((fileName.endsWith(".java") || Files.isDirectory(path))
          && Files.exists(path)
          && !path.toRealPath().startsWith(root)) {
        notes.add(new Note(name, 1, "This link leads out of the project, and was not followed."));
      }
    } else if (Files.isDirectory(path)) {
      try (Stream<Path> children = Files.list(path)) {
        for (Path child : children.filter(Port::isWrittenByHand).sorted().toList()) {
          read(child, root, encoding);
        }
      }
    } else if (Files.isRegularFile(path) && OtherFiles.matters(fileName)) {
      others.add(new SourceFile(path, name, encoding));
    } else if (Files.isRegularFile(path) && fileName.endsWith(".java")) {
      sources.add(new SourceFile(path, name, encoding));
    }
  }

  /** A folder named build is output beside a build file, and may be a package anywhere else. */
  private static boolean isWrittenByHand(Path path) {
    String name = String.valueOf(path.getFileName());
    return !name.startsWith(".")
        && !name.equals("node_modules")
        && !(name.matches("target|build")
            && BUILD_FILES.stream().map(path::resolveSibling).anyMatch(Files::exists));
  }

  /** Returns the sources that parse, in batches within which no two declare the same class. */
  private Collection<List<SourceFile>> rename() throws IOException {
    Map<Integer, List<SourceFile>> batches = new TreeMap<>();
    Map<String, Integer> nextBatch = new HashMap<>();
    try (Compilation compilation = new Compilation(sources)) {
      Renaming.Declared declared = Renaming.Declared.in(compilation.files());
      for (JavaFile file : compilation.files()) {
        if (file.errors.isEmpty()) {
          int batch =
              file.types().stream()
                  .mapToInt(type -> nextBatch.getOrDefault(type, 0))
                  .max()
                  .orElse(0);
          file.types().forEach(type -> nextBatch.put(type, batch + 1));
          batches.computeIfAbsent(batch, absent -> new ArrayList<>()).add(file.source);
          Renaming.apply(file, declared);
          file.save();
        } else if (file.source.text.contains("spark") || file.source.text.contains("scala")) {
          Diagnostic<?> error = file.errors.get(0);
          notes.add(
              new Note(
                  file.source.name,
                  error.getLineNumber(),
                  "This file was left as it is, since Java "
                      + Runtime.version().feature()
                      + " cannot parse it: "
                      + error.getMessage(Locale.ROOT).lines().findFirst().orElse("")
                      + ". Correct it, or use a newer JDK or --encoding."));
        }
      }
    }
    return batches.values();
  }

  /** Each pass that changes something removes a call or an argument, so the passes end. */
  private void rewriteCalls(List<SourceFile> batch) throws IOException {
    for (boolean changed = true; changed; ) {
      changed = false;
      try (Compilation compilation = new Compilation(batch)) {
        Elements elements;
        try {
          elements = compilation.analyze();
        } catch (IllegalStateException e) {
          notes.add(
              new Note(
                  batch.get(0).name,
                  1,
                  "The compiler failed on this project ("
                      + e.getCause()
                      + "), so its calls were not checked. Build it to see what is left."));
          return;
        }
        for (JavaFile file : compilation.files()) {
          Habits.apply(file);
          changed |= file.save();
        }
        if (!changed) {
          Set<String> packages =
              compilation.files().stream().map(JavaFile::packageName).collect(Collectors.toSet());
          compilation.files().forEach(file -> notes.addAll(Leftovers.in(file, elements, packages)));
        }
      }
    }
  }

  private List<SourceFile> changed() {
    return sources.stream().filter(SourceFile::isChanged).toList();
  }

  /** Returns how many files the port changes. */
  public int changedFiles() {
    return changed().size();
  }

  /** Returns the changes as a unified diff, with paths below the project's folder. */
  public String diff() {
    return changed().stream().map(SourceFile::diff).collect(Collectors.joining());
  }

  /** Returns what is left to do by hand, by file and line. Each library is named once. */
  public List<Note> notes() {
    Set<String> libraries = new HashSet<>();
    return notes.stream()
        .filter(note -> !note.text().endsWith(LIBRARY) || libraries.add(note.text()))
        .toList();
  }

  /** Replaces each changed file at once, after the new contents of all have been written. */
  public void write() {
    Map<SourceFile, Path> staged = new LinkedHashMap<>();
    String current = "";
    int replaced = 0;
    try {
      for (SourceFile source : changed()) {
        current = source.name;
        staged.put(source, source.stage());
      }
      for (Map.Entry<SourceFile, Path> each : staged.entrySet()) {
        current = each.getKey().name;
        Files.move(each.getValue(), each.getKey().path, StandardCopyOption.ATOMIC_MOVE);
        replaced++;
      }
    } catch (IOException e) {
      staged.values().stream().skip(replaced).map(Path::toFile).forEach(File::delete);
      throw new KindlingException(
          "Cannot write "
              + current
              + ": "
              + e
              + ". "
              + (replaced == 0
                  ? "No file was changed."
                  : "Run the port again for the files that are left."),
          e);
    }
  }
}
