package dev.kindling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AddedFilesTest {
  @TempDir Path folder;

  private static String inTask(KindlingContext sc, String name) {
    return sc.parallelize(List.of(name), 1)
        .map(each -> Files.readString(Path.of(KindlingFiles.get(each))))
        .first();
  }

  private String write(String name, String text) throws IOException {
    Files.createDirectories(folder.resolve(name).getParent());
    return Files.writeString(folder.resolve(name), text).toString();
  }

  @Test
  void tasksAndTheDriverSeeFilesAsTheyWereAdded() throws IOException {
    String words = write("words.txt", "first");
    String other = write("more/_deep/words.txt", "other");
    Path copy;
    try (KindlingContext sc = Engines.start("local", "files=" + words + ", " + other + "#alias")) {
      write("words.txt", "changed");
      sc.addFile(words);
      sc.addFile(write("a#b", "hash"));
      sc.addFile(folder.resolve("more").toUri().toString(), true);
      assertThat(
              Stream.of("words.txt", "alias", "a#b", "more/_deep/words.txt")
                  .map(name -> inTask(sc, name)))
          .containsExactly("first", "other", "hash", "other");
      copy = Path.of(KindlingFiles.get("words.txt"));
      assertThat(copy)
          .hasContent("first")
          .isExecutable()
          .hasParent(Path.of(KindlingFiles.getRootDirectory()));
      assertThat(Path.of(KindlingFiles.get("absent"))).doesNotExist();

      assertThatThrownBy(() -> sc.addFile(other)).hasMessageContaining("#other-name");
      assertThatThrownBy(() -> sc.addFile(words + "#../out")).hasMessageContaining("no slash");
      assertThatThrownBy(() -> sc.addFile(words + "x")).hasMessageContaining("does not exist");
      assertThatThrownBy(() -> sc.addFile(folder.toString())).hasMessageContaining("is a folder");
      Files.createSymbolicLink(folder.resolve("more/loop"), folder.resolve("more"));
      assertThatThrownBy(() -> sc.addFile(folder + "/more#again", true))
          .hasMessageContaining("link to itself");
      assertThat(Path.of(KindlingFiles.get("again"))).doesNotExist();

      try (KindlingContext second = Engines.start("local", "files=" + other)) {
        assertThat(inTask(second, "words.txt")).isEqualTo("other");
        assertThat(inTask(sc, "words.txt")).isEqualTo("first");
        assertThatThrownBy(() -> KindlingFiles.get("words.txt"))
            .hasMessageContaining("Several open contexts");
      }
    }
    assertThat(copy).doesNotExist();
  }

  @Test
  void aFileMayComeFromTheWeb() throws IOException {
    HttpServer server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/list.txt",
        exchange -> {
          exchange.sendResponseHeaders(200, 2);
          exchange.getResponseBody().write(new byte[] {'o', 'k'});
          exchange.close();
        });
    server.start();
    try (KindlingContext sc = Engines.start("local")) {
      String site = "http://127.0.0.1:" + server.getAddress().getPort();
      sc.addFile(site + "/list.txt?version=2");
      assertThat(inTask(sc, "list.txt")).isEqualTo("ok");
      assertThatThrownBy(() -> sc.addFile(site + "/absent")).hasMessageContaining("status 404");
    } finally {
      server.stop(0);
    }
  }

  @Test
  void binaryFilesAreReadAsTheyAreWhereverTheirHandlesGo() throws IOException {
    byte[] bytes = {0x1f, (byte) 0x8b, 0, -1};
    Path packed = Files.write(folder.resolve("a.gz"), bytes);
    String empty = write("b", "");
    try (KindlingContext sc = Engines.start("local")) {
      PairRDD<String, PortableDataStream> files = sc.binaryFiles(folder.toString());
      assertThat(files.keys().collect()).containsExactly("file:" + packed, "file:" + empty);
      assertThat(files.repartition(2).values().map(PortableDataStream::toArray).collect())
          .containsExactlyInAnyOrder(bytes, new byte[0]);
      try (DataInputStream in = files.first()._2.open()) {
        assertThat(in.readUnsignedShort()).isEqualTo(0x1f8b);
      }
    }
  }

  @Test
  void aClassNamesItsJar() {
    assertThat(KindlingContext.jarOfClass(Test.class))
        .singleElement()
        .satisfies(jar -> assertThat(Path.of(jar)).isRegularFile());
    assertThat(KindlingContext.jarOfObject("not from a jar")).isEmpty();
  }
}
