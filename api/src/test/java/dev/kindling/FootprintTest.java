package dev.kindling;

import static dev.kindling.Engines.TINY_BUDGET;
import static dev.kindling.Engines.numbers;
import static dev.kindling.Engines.start;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.core.StorageLevels;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an embedded context takes from its process, and gives back. */
class FootprintTest {
  private static final Path DESCRIPTORS = Path.of("/proc/self/fd");

  /** Lists what the process has open, where the system says. */
  private static Set<String> openFiles() throws IOException {
    Set<String> targets = new HashSet<>();
    if (Files.isDirectory(DESCRIPTORS)) {
      try (DirectoryStream<Path> links = Files.newDirectoryStream(DESCRIPTORS)) {
        for (Path link : links) {
          try {
            targets.add(Files.readSymbolicLink(link).toString());
          } catch (NoSuchFileException closed) {
            // It was closed after the listing.
          }
        }
      }
    }
    return targets;
  }

  /** Lists the sockets of this process that have an internet address. */
  private static Set<String> ports() throws IOException {
    Set<String> ports = new HashSet<>();
    for (String table : List.of("tcp", "tcp6", "udp", "udp6")) {
      Path file = Path.of("/proc/self/net", table);
      if (Files.exists(file)) {
        Files.readAllLines(file)
            .forEach(line -> ports.add("socket:[" + line.strip().split("\\s+", -1)[9] + "]"));
      }
    }
    ports.retainAll(openFiles());
    return ports;
  }

  @Test
  void itOpensNoPortAndLeavesNoThreadOrFile(@TempDir Path scratch) throws IOException {
    Set<Thread> threads = Thread.getAllStackTraces().keySet();
    Set<String> ports = ports();
    try (KindlingContext context = start("local[2]", TINY_BUDGET, "scratch.folder=" + scratch)) {
      assertThat(
              context
                  .range(0, 2000)
                  .distinct()
                  .persist(StorageLevels.DISK_ONLY)
                  .countAsync()
                  .join())
          .isEqualTo(2000);
      assertThat(scratch).isNotEmptyDirectory();
      assertThat(ports()).isSubsetOf(ports);
    }
    assertThat(Thread.getAllStackTraces().keySet())
        .filteredOn(thread -> !threads.contains(thread))
        .extracting(Thread::getName)
        .noneMatch(name -> name.contains("kindling"));
    assertThat(scratch).isEmptyDirectory();
    assertThat(openFiles()).noneMatch(file -> file.startsWith(scratch.toString()));
  }

  @Test
  void settingsAreCheckedAndPortedKeysCarryOver() {
    assertThatThrownBy(() -> start("mesos")).hasMessageContaining("'mesos' is not valid");
    assertThatThrownBy(() -> start("yarn")).hasMessageContaining("dev.kindling:kindling-yarn");
    assertThatThrownBy(() -> start("local", "memory.budgte=1g"))
        .hasMessageContaining("nearest is kindling.memory.budget");
    KindlingConf conf =
        new KindlingConf()
            .set("spark.master", "local[3]")
            .set("spark.default.parallelism", "5")
            .set("spark.ui.enabled", "false");
    try (KindlingContext context = new KindlingContext(conf)) {
      conf.setMaster("local[9]");
      assertThat(context.getConf().get("kindling.master")).isEqualTo("local[3]");
      assertThat(context.parallelize(numbers(9), 2).groupBy(n -> n).getNumPartitions())
          .isEqualTo(5);
    }
  }
}
