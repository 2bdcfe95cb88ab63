package dev.kindling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.util.Version;
import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs the real script in a copy of the checkout, from another folder and through a link. */
class LauncherIT {
  @TempDir Path folder;

  private Child start(Map<String, String> environment, String... arguments) throws IOException {
    return new Child(
        folder,
        environment,
        Stream.concat(Stream.of(folder.resolve("link").toString()), Stream.of(arguments)).toList());
  }

  private Path copyCheckout() throws IOException {
    Path root = Path.of("..").toRealPath();
    Path copy = folder.toRealPath().resolve("a checkout");
    Files.walkFileTree(
        root,
        new SimpleFileVisitor<>() {
          @Override
          public FileVisitResult preVisitDirectory(Path source, BasicFileAttributes attributes)
              throws IOException {
            if (!source.equals(root)
                && Set.of("target", ".git", ".build", "test")
                    .contains(source.getFileName().toString())) {
              return FileVisitResult.SKIP_SUBTREE;
            }
            Files.createDirectory(copy.resolve(root.relativize(source)));
            return FileVisitResult.CONTINUE;
          }

          @Override
          public FileVisitResult visitFile(Path source, BasicFileAttributes attributes)
              throws IOException {
            Files.copy(
                source, copy.resolve(root.relativize(source)), StandardCopyOption.COPY_ATTRIBUTES);
            return FileVisitResult.CONTINUE;
          }
        });
    Files.createSymbolicLink(folder.resolve("link"), Path.of("a checkout/bin/kindling"));
    return copy;
  }

  @Test
  void buildsOnceAndAgainOnlyAfterAChange() throws Exception {
    Path checkout = copyCheckout();
    Files.writeString(folder.resolve("some words"), "to be or not to be");
    String classPath;
    try (Child one = start(Map.of(), "classpath");
        Child other = start(Map.of(), "example", "wordcount", "some words", "--top", "3")) {
      assertThat(other.result()).isEqualTo(Result.success("be\t2\nto\t2\nnot\t1\n"));
      classPath = one.result().out();
    }
    assertThat(classPath.strip().split(":", -1))
        .hasSizeGreaterThan(10)
        .allSatisfy(
            jar -> assertThat(Path.of(jar)).startsWith(checkout.resolve(".build")).isRegularFile());
    assertThat(checkout.resolve("cli/target")).doesNotExist();

    // With this, Maven cannot start: whatever succeeds has built nothing.
    Map<String, String> noMaven = Map.of("MAVEN_OPTS", "-Xnonsense");
    assertThat(start(noMaven, "classpath").result()).isEqualTo(Result.success(classPath));

    Path source = checkout.resolve("core/src/main/java/dev/kindling/Broken.java");
    Files.writeString(source, "class Broken {");
    Result broken = start(Map.of(), "--version").result();
    assertThat(broken.err()).contains("Broken.java", "kindling: The build failed");
    assertThat(broken.status()).isEqualTo(1);

    Files.delete(source);
    assertThat(start(noMaven, "--version").result())
        .isEqualTo(Result.success("kindling " + Version.current() + "\n"));
  }
}
