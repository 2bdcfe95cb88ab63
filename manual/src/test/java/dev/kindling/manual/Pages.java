package dev.kindling.manual;

import com.tngtech.archunit.core.importer.Location;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The README, the pages under docs/ and the classes that they describe. */
final class Pages {
  static final Path ROOT = Path.of("..");
  private static final Pattern TEST_CLASSES = Pattern.compile(".*/test(-classes)?/dev/.*");

  private Pages() {}

  static boolean isMain(Location classFile) {
    return !classFile.matches(TEST_CLASSES);
  }

  static List<Path> all() throws IOException {
    try (Stream<Path> docs = Files.list(ROOT.resolve("docs"))) {
      return Stream.concat(
              Stream.of(ROOT.resolve("README.md")),
              docs.filter(file -> file.toString().endsWith(".md")).sorted())
          .toList();
    }
  }
}
