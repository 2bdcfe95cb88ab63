package dev.kindling.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.KindlingContext;
import dev.kindling.core.KindlingException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Huge records in a JVM with a heap of 256 MB, which ends if it ever runs out of it. */
class SmallHeapTest {
  record Item(String name, int qty) {}

  @Test
  void aHugeRecordIsRefusedOrRead(@TempDir Path folder) throws Exception {
    Path report = folder.resolve("report");
    Process child =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx256m",
                "-XX:+ExitOnOutOfMemoryError",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                SmallHeapTest.class.getName(),
                folder.resolve("large").toString())
            .redirectErrorStream(true)
            .redirectOutput(report.toFile())
            .start();
    try {
      int status = child.waitFor();
      List<String> lines = Files.readAllLines(report);
      assertThat(status).as("%s", lines).isZero();
      assertThat(lines)
          .contains("line: refused", "quote: refused", "string: refused", "cell: 1 read");
    } finally {
      child.destroyForcibly();
    }
  }

  public static void main(String[] arguments) throws IOException {
    String path = arguments[0];
    try (KindlingContext sc = new KindlingContext("local[4]", "small heap")) {
      write(path, "", "abcdefgh", 70, "\n");
      report("line", () -> sc.csvFile(path).count());
      write(path, "name,qty\nfig,1\n\"", "€" + "x".repeat(1018) + ",1\n", 70, "");
      report("quote", () -> sc.csvFile(path, Item.class).count());
      write(path, "{\"qty\":1}\n{\"name\":\"", "abcdefgh", 70, "\"}\n");
      report("string", () -> sc.jsonFile(path, Item.class).count());
      write(path, "name,qty\n\"", "abcdefgh", 20, "\",1\n");
      report("cell", () -> sc.csvFile(path, Item.class).count());
    }
  }

  private static void report(String name, LongSupplier count) {
    try {
      System.out.println(name + ": " + count.getAsLong() + " read");
    } catch (KindlingException e) {
      boolean named = e.getMessage().contains("that kindling.limits.record-size allows");
      System.out.println(name + ": " + (named ? "refused" : e.getMessage()));
    }
  }

  private static void write(String path, String start, String unit, int mebibytes, String end)
      throws IOException {
    byte[] block = unit.repeat((1 << 20) / unit.getBytes(UTF_8).length).getBytes(UTF_8);
    try (OutputStream out = Files.newOutputStream(Path.of(path))) {
      out.write(start.getBytes(UTF_8));
      for (int i = 0; i < mebibytes; i++) {
        out.write(block);
      }
      out.write(end.getBytes(UTF_8));
    }
  }
}
