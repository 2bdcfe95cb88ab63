package dev.kindling.manual;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.ArchRule;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds the code to the table of modules and packages in docs/architecture.md. */
class ArchitectureTest {
  private static final String HEADER = "| Module | Package | Its job | May use |";
  private static final Pattern NAME = Pattern.compile("`([^`]+)`");

  /** A package, and the packages and modules (which end in a slash) that it may use. */
  private record Row(String module, String name, List<String> uses) {}

  private static final Map<String, Row> TABLE = table();
  private static final JavaClasses CLASSES =
      new ClassFileImporter().withImportOption(Pages::isMain).importPackages("dev.kindling");

  private static List<String> names(String cell) {
    return NAME.matcher(cell).results().map(name -> name.group(1)).toList();
  }

  private static String full(String name) {
    return name.startsWith("dev.") ? name : "dev.kindling." + name;
  }

  private static Map<String, Row> table() {
    Map<String, Row> rows = new LinkedHashMap<>();
    List<String> lines;
    try {
      lines = Files.readAllLines(Pages.ROOT.resolve("docs/architecture.md"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    String module = "";
    List<String> ofModule = List.of();
    for (int i = lines.indexOf(HEADER) + 2; lines.get(i).startsWith("|"); i++) {
      String[] cells = lines.get(i).split("\\|", -1);
      if (!cells[1].isBlank()) {
        module = names(cells[1]).get(0);
        ofModule = names(cells[4]).stream().filter(use -> use.endsWith("/")).toList();
      }
      List<String> uses = new ArrayList<>(ofModule);
      uses.addAll(names(cells[4]));
      for (String name : names(cells[2])) {
        rows.put(full(name), new Row(module, full(name), uses));
      }
    }
    return rows;
  }

  private static Set<String> allowed(Row row) {
    Set<String> allowed = new HashSet<>(Set.of(row.name()));
    for (String use : row.uses()) {
      if (!use.endsWith("/")) {
        allowed.add(full(use));
      }
      for (Row other : TABLE.values()) {
        if (other.module().equals(use)) {
          allowed.add(other.name());
        }
      }
    }
    // A module comes with those that it is built on.
    row.uses().stream()
        .filter(use -> use.endsWith("/") && !use.equals(row.module()))
        .flatMap(use -> TABLE.values().stream().filter(r -> r.module().equals(use)).limit(1))
        .distinct()
        .forEach(below -> allowed.addAll(allowed(below)));
    return allowed;
  }

  private static ArchRule rule(String name, Set<String> allowed) {
    return classes()
        .that()
        .resideInAPackage(name)
        .should()
        .onlyDependOnClassesThat(
            DescribedPredicate.describe(
                "docs/architecture.md allows",
                (JavaClass used) ->
                    !used.getPackageName().startsWith("dev.kindling")
                        || allowed.contains(used.getPackageName())));
  }

  @Test
  void eachPackageUsesOnlyWhatTheTableAllows() {
    assertThat(TABLE.values()).allSatisfy(row -> rule(row.name(), allowed(row)).check(CLASSES));
  }

  @Test
  void theTableHasEachPackageInItsModule() throws IOException {
    List<String> found;
    try (Stream<Path> files = Files.walk(Pages.ROOT)) {
      found =
          files
              .filter(file -> file.toString().endsWith(".java"))
              .map(file -> Pages.ROOT.relativize(file.getParent()).toString().replace('\\', '/'))
              .filter(folder -> !folder.startsWith(".") && folder.contains("src/main/java/dev/"))
              .map(folder -> folder.split("src/main/java/", 2))
              .map(parts -> parts[0] + " " + parts[1].replace('/', '.'))
              .distinct()
              .toList();
    }
    assertThat(TABLE.values().stream().map(row -> row.module() + " " + row.name()))
        .containsExactlyInAnyOrderElementsOf(found);
  }

  @Test
  void theRuleNoticesAUseThatIsNotAllowed() {
    Set<String> allowed = allowed(TABLE.get("dev.kindling.shuffle.join"));
    assertThat(allowed.remove("dev.kindling.shuffle.group")).isTrue();
    assertThat(allowed).doesNotContain("dev.kindling.executor", "dev.kindling.shuffle.sort");
    assertThat(rule("dev.kindling.shuffle.join", allowed).evaluate(CLASSES).hasViolation())
        .isTrue();
  }
}
