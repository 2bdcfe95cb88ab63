package dev.kindling.io;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.core.KindlingException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

/** A context for each test class, and a folder for each test. */
public abstract class FileTestBase {
  private static KindlingContext context;

  @TempDir protected Path folder;

  @BeforeAll
  static void start() {
    context = new KindlingContext("local[2]", "files");
  }

  @AfterAll
  static void stop() {
    context.close();
  }

  protected static KindlingContext sc() {
    return context;
  }

  protected static KindlingContext with(String setting, String value) {
    return new KindlingContext("local[2]", "limits", new KindlingConf().set(setting, value));
  }

  protected String path(String name) {
    return folder.resolve(name).toString();
  }

  protected String file(String name, String text) throws IOException {
    return file(name, text.getBytes(StandardCharsets.UTF_8));
  }

  protected String file(String name, byte[] bytes) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.write(folder.resolve(name), bytes).toString();
  }

  protected List<String> namesIn(String name) throws IOException {
    try (Stream<Path> children = Files.list(folder.resolve(name))) {
      return children.map(child -> child.getFileName().toString()).sorted().toList();
    }
  }

  protected static void fails(
      org.assertj.core.api.ThrowableAssert.ThrowingCallable action, String... parts) {
    assertThatThrownBy(action).isInstanceOf(KindlingException.class).hasMessageContainingAll(parts);
  }

  /** Joins up to that many of the pieces, chosen at random. */
  protected static String randomText(Random random, int most, String... pieces) {
    return random
        .ints(random.nextInt(most + 1), 0, pieces.length)
        .mapToObj(i -> pieces[i])
        .collect(Collectors.joining());
  }
}
