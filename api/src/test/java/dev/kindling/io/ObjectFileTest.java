package dev.kindling.io;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.RDD;
import dev.kindling.core.LongAccumulator;
import dev.kindling.core.Tuple2;
import dev.kindling.io.StoredSamples.Node;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ObjectFileTest extends FileTestBase {
  record Version1(int count, String name) {}

  /** Widened, reordered and with more. */
  record Version2(String name, long count, double added, String note) {}

  static final class Version3 {
    String name;
    int count;
  }

  record Version4(int count) {}

  record Version5(String count, String name) {}

  private static void assertSamples(List<Object> read) {
    List<Object> expected = StoredSamples.values();
    assertThat(read).hasSameSizeAs(expected);
    for (int i = 0; i < expected.size(); i++) {
      if (read.get(i) instanceof Node ring) {
        assertThat(List.of(ring.name, ring.next.name)).containsExactly("first", "second");
        assertThat(ring.next.next).isSameAs(ring);
      } else {
        assertThat(read.get(i)).isEqualTo(expected.get(i));
      }
    }
  }

  private static RDD<Object> samples() {
    return sc().range(0, StoredSamples.values().size(), 1, 2)
        .map(i -> StoredSamples.values().get(i.intValue()));
  }

  private byte[] saved(RDD<?> data) throws IOException {
    data.coalesce(1).saveAsObjectFile(path("saved"));
    return Files.readAllBytes(folder.resolve("saved/part-00000"));
  }

  @Test
  void everyKindOfValueRoundTrips() {
    samples().saveAsObjectFile(path("out"));
    assertSamples(sc().objectFile(path("out"), 7).collect());
  }

  @ParameterizedTest
  @ValueSource(strings = {"1/objects", "1/checkpoint", "2/objects", "2/checkpoint"})
  void filesOfEveryVersionAreRead(String name) throws Exception {
    assertSamples(
        sc().objectFile(Path.of(getClass().getResource("/format-" + name).toURI()).toString())
            .collect());
  }

  @Test
  void valuesThatVersion2AddedAreRead() throws Exception {
    assertThat(
            sc().objectFile(Path.of(getClass().getResource("/format-2/more").toURI()).toString())
                .collect())
        .isEqualTo(StoredSamples.moreValues());
  }

  @Test
  void everySplitCountGivesTheSameRecords() throws IOException {
    RDD<String> data = sc().range(0, 100_000).map(i -> "record " + i);
    assertThat(saved(data).length).isGreaterThan(1 << 20);
    for (int splits : new int[] {1, 2, 5, 40}) {
      assertThat(sc().<String>objectFile(path("saved"), splits).collect())
          .isEqualTo(data.collect());
    }
  }

  @Test
  void theBytesNameNoClassOfTheEngine() throws IOException {
    PairRDD<Long, Long> pairs = sc().range(0, 10).mapToPair(i -> new Tuple2<>(i % 2, i));
    RDD<Object> data =
        samples()
            .union(pairs.cogroup(pairs).map(group -> Arrays.asList(group, group._2()._1())))
            .union(pairs.leftOuterJoin(pairs).map(pair -> pair))
            .union(pairs.groupByKey().map(group -> Map.of(1, group._2())));
    assertThat(
            new String(saved(data), StandardCharsets.ISO_8859_1)
                .replace(StoredSamples.class.getName(), ""))
        .doesNotContain("dev.kindling", "esoteric");
    assertThat(sc().objectFile(path("saved")).count()).isEqualTo(data.count());
  }

  /** Gives the stored class another name of the same length, as if the class had changed since. */
  private String storedAs(String name) throws IOException {
    byte[] bytes =
        Files.readString(folder.resolve("saved/part-00000"), StandardCharsets.ISO_8859_1)
            .replace("Version1", name)
            .getBytes(StandardCharsets.ISO_8859_1);
    ByteBuffer file = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    file.putInt(28, checksum(bytes, 36, file.getInt(12)));
    file.putInt(32, checksum(bytes, 12, 20));
    return file(name, bytes);
  }

  private static int checksum(byte[] bytes, int offset, int length) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, offset, length);
    return (int) crc.getValue();
  }

  @Test
  void classesMayChangeWhereNothingIsLost() throws IOException {
    saved(sc().parallelize(List.of(new Version1(3, "x"))));
    assertThat(sc().objectFile(storedAs("Version2")).collect())
        .containsExactly(new Version2("x", 3, 0, null));
    Version3 plain = sc().<Version3>objectFile(storedAs("Version3")).first();
    assertThat(plain.name + plain.count).isEqualTo("x3");
    fails(
        () -> sc().objectFile(storedAs(Version4.class.getSimpleName())).count(),
        path("Version4"),
        "no longer has the field name");
    fails(
        () -> sc().objectFile(storedAs(Version5.class.getSimpleName())).count(),
        path("Version5"),
        "does not fit");
    fails(() -> sc().objectFile(storedAs("Version9")).count(), path("Version9"), "is missing");
  }

  @Test
  void everyFlippedByteAndEveryCutNamesTheFile() throws IOException {
    byte[] bytes = saved(sc().parallelize(List.of("a", "b")));
    for (int at = 0; at < bytes.length; at++) {
      byte[] flipped = bytes.clone();
      flipped[at] ^= 0x40;
      for (String path :
          List.of(file("flipped" + at, flipped), file("cut" + at, Arrays.copyOf(bytes, at)))) {
        fails(() -> sc().objectFile(path, 3).count(), path);
      }
    }
    fails(
        () -> sc().objectFile(file("longer", Arrays.copyOf(bytes, bytes.length + 1))).count(),
        path("longer"),
        "bytes follow");
    bytes[8] = 3;
    fails(() -> sc().objectFile(file("newer", bytes)).count(), path("newer"), "format version 3");
  }

  @Test
  void whatCannotBeStoredIsNamed() throws IOException {
    fails(
        () ->
            sc().range(0, 1)
                .map(i -> List.of(Thread.currentThread().getThreadGroup()))
                .saveAsObjectFile(path("out")),
        "ThreadGroup",
        "cannot be stored");
    assertThat(namesIn("")).isEmpty();
  }

  @Test
  void aCheckpointIsWrittenInThePassThatComputesIt() throws IOException {
    sc().setCheckpointDir(path("checkpoints"));
    LongAccumulator computed = sc().longAccumulator();
    RDD<Object> data =
        samples()
            .map(
                value -> {
                  computed.add(1);
                  return value;
                });
    data.checkpoint();
    assertSamples(data.collect());
    assertThat(data.dependencies()).isEmpty();
    assertSamples(data.collect());
    assertThat(computed.sum()).isEqualTo(StoredSamples.values().size());
    String location = data.getCheckpointFile().get();
    assertSamples(sc().objectFile(location).collect());

    Path part = Path.of(location, "part-00001");
    Files.write(part, Arrays.copyOf(Files.readAllBytes(part), 50));
    fails(data::count, part.toString(), "damaged");
    Files.delete(part);
    fails(data::count, part.toString());
  }

  @Test
  void aFailedCheckpointLeavesNothing() throws IOException {
    String location;
    try (KindlingContext own = new KindlingContext("local[1]", "checkpoint")) {
      own.setCheckpointDir(path("checkpoints"));
      location = own.getCheckpointDir().get();
      RDD<Long> data = own.range(0, 10, 1, 2).map(i -> 1 / (i - 9));
      data.checkpoint();
      fails(data::count, "by zero");
      assertThat(data.isCheckpointed()).isFalse();
    }
    assertThat(namesIn(location)).isEmpty();
  }
}
