package dev.kindling;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.core.Tuple2;
import dev.kindling.function.Function2;
import dev.kindling.operator.Internals;
import java.io.IOException;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.net.URISyntaxException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What users compile against names no Scala type and no internal one. */
class PublicSurfaceTest {
  private static final Pattern FORBIDDEN =
      Pattern.compile("\\bscala\\.|dev\\.kindling\\.(?!core\\.|function\\.)[a-z]");

  /** Lists the public classes in the package of this one, nested ones too. */
  private static List<Class<?>> publicClassesBeside(Class<?> sample)
      throws IOException, URISyntaxException, ClassNotFoundException {
    Path root = Path.of(sample.getProtectionDomain().getCodeSource().getLocation().toURI());
    List<Class<?>> classes = new ArrayList<>();
    try (FileSystem jar = Files.isDirectory(root) ? null : FileSystems.newFileSystem(root);
        DirectoryStream<Path> files =
            Files.newDirectoryStream(
                (jar == null ? root : jar.getPath("/"))
                    .resolve(sample.getPackageName().replace('.', '/')),
                "*.class")) {
      for (Path file : files) {
        Class<?> type =
            Class.forName(
                sample.getPackageName() + "." + file.getFileName().toString().replace(".class", ""),
                false,
                sample.getClassLoader());
        if (isVisible(type)) {
          classes.add(type);
        }
      }
    }
    return classes;
  }

  private static boolean isVisible(Class<?> type) {
    return type == null
        || (Modifier.isPublic(type.getModifiers()) && isVisible(type.getEnclosingClass()));
  }

  private static boolean isVisible(Member member) {
    return (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0;
  }

  private static Stream<String> signatures(Class<?> type) {
    return Stream.of(
            Stream.of(
                type.toGenericString()
                    + " extends "
                    + type.getGenericSuperclass()
                    + Arrays.toString(type.getGenericInterfaces())),
            Stream.<Executable>concat(
                    Arrays.stream(type.getDeclaredMethods()),
                    Arrays.stream(type.getDeclaredConstructors()))
                .filter(PublicSurfaceTest::isVisible)
                .map(Executable::toGenericString),
            Arrays.stream(type.getDeclaredFields())
                .filter(PublicSurfaceTest::isVisible)
                .map(Field::toGenericString))
        .flatMap(some -> some);
  }

  @ParameterizedTest
  @ValueSource(classes = {KindlingContext.class, Tuple2.class, Function2.class})
  void signaturesNameOnlyPublicTypes(Class<?> sample) throws Exception {
    List<Class<?>> classes = publicClassesBeside(sample);
    assertThat(classes).contains(sample);
    assertThat(classes.stream().flatMap(PublicSurfaceTest::signatures))
        .noneMatch(FORBIDDEN.asPredicate());
  }

  @Test
  void theCheckWouldNoticeAnInternalType() {
    assertThat(signatures(Internals.class)).anyMatch(FORBIDDEN.asPredicate());
  }
}
