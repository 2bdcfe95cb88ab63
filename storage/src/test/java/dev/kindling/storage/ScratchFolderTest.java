package dev.kindling.storage;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.settings.Settings;
import dev.kindling.util.FileTrees;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class ScratchFolderTest {
  @TempDir Path parent;

  private static ScratchFolder in(Path parent) {
    return new ScratchFolder(Settings.load(Map.of("kindling.scratch.folder", parent.toString())));
  }

  /** Makes a folder, prints it, and waits to be killed. */
  static final class Owner {
    private Owner() {}

    public static void main(String[] arguments) throws IOException {
      System.out.println(in(Path.of(arguments[0])).path());
      System.exit(System.in.read());
    }
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void itIsMadeWhenNeededForItsOwnerAloneAndDeletedOnClose() throws IOException {
    try (ScratchFolder folder = in(parent)) {
      assertThat(parent).isEmptyDirectory();
      assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(folder.path())))
          .isEqualTo("rwx------");
      FileTrees.delete(folder.path());
      Path again = folder.path();
      in(parent).close();
      assertThat(again).isDirectory();
    }
    assertThat(parent).isEmptyDirectory();
  }

  @Test
  void anotherProcessesFolderIsRemovedOnlyOnceThatHasDied() throws Exception {
    Process owner =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                Owner.class.getName(),
                parent.toString())
            .redirectError(ProcessBuilder.Redirect.DISCARD)
            .start();
    try (BufferedReader output = owner.inputReader()) {
      Path theirs = Path.of(output.readLine());
      in(parent).close();
      assertThat(theirs).isDirectory();
    } finally {
      owner.destroyForcibly().waitFor();
    }
    assertThat(parent).isNotEmptyDirectory();
    in(parent).close();
    assertThat(parent).isEmptyDirectory();
  }

  @Test
  void aPlaceThatCannotBeUsedNamesTheSetting() throws IOException {
    Path file = Files.createFile(parent.resolve("file"));
    assertThatThrownBy(() -> in(file))
        .hasMessageContaining(file.toString())
        .hasMessageContaining("kindling.scratch.folder");
  }
}
