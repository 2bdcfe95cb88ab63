package dev.kindling.io;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.ZstdOutputStream;
import dev.kindling.Compression;
import dev.kindling.KindlingContext;
import dev.kindling.TextOptions;
import dev.kindling.core.Tuple2;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TextFileTest extends FileTestBase {
  @Test
  void everySplitCountGivesTheSameLines() throws IOException {
    Random random = new Random(1);
    for (int round = 0; round < 25; round++) {
      String text =
          randomText(random, 20, "a", "é", "😀", "\n", "\r", "\r\n", "\t", "a longer word");
      String path = file("in" + round, (round % 3 == 0 ? "\uFEFF" : "") + text);
      for (int splits : new int[] {1, 2, 3, 7, 1000}) {
        assertThat(sc().textFile(path, splits).collect())
            .as("round %d in %d splits", round, splits)
            .isEqualTo(text.lines().toList());
      }
    }
  }

  @Test
  void lineEndsMayStraddleTheBuffer() throws IOException {
    for (int length = (1 << 16) - 6; length <= (1 << 16) + 1; length++) {
      String text = "x".repeat(length) + "\r\nb\r" + "y".repeat(200_000) + "\r";
      assertThat(sc().textFile(file("in" + length, text), 1).collect())
          .isEqualTo(text.lines().toList());
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void aByteOrderMarkDecides(String charset) throws IOException {
    String text = "é\u0A0D😀\r\n".repeat(9000);
    String path = file("in", ("\uFEFF" + text).getBytes(Charset.forName(charset)));
    assertThat(sc().textFile(path, 5, TextOptions.defaults().withCharset(ISO_8859_1)).collect())
        .isEqualTo(text.lines().toList());
    assertThat(sc().wholeTextFiles(path).values().collect()).containsExactly(text);
  }

  @ParameterizedTest
  @CsvSource({
    "windows-1252,café €",
    "Shift_JIS,表示",
    "GBK,中文",
    "ISO-2022-JP,日本",
    "IBM037,Total",
    "UTF-16LE,é"
  })
  void anyCharsetCanBeGiven(String name, String line) throws IOException {
    Charset charset = Charset.forName(name);
    String path = file("in", (line + "\n").repeat(20).getBytes(charset));
    assertThat(sc().textFile(path, 7, TextOptions.defaults().withCharset(charset)).collect())
        .isEqualTo(Collections.nCopies(20, line));
  }

  @Test
  void undecodableBytesNameTheFileTheOffsetAndTheOption() throws IOException {
    String path = file("latin", "one\ntwo\ncafé\n".getBytes(ISO_8859_1));
    fails(
        () -> sc().textFile(path, 3).count(), path, "0xE9", "offset 11", "TextOptions.withCharset");
    fails(() -> sc().wholeTextFiles(path).count(), path, "offset 11");
    assertThat(sc().textFile(path, TextOptions.defaults().withReplacement()).collect())
        .endsWith("caf\uFFFD");
    assertThat(sc().textFile(file("real", "\uFFFD")).collect()).containsExactly("\uFFFD");
  }

  @ParameterizedTest
  @ValueSource(strings = {"one\ntwo\n", "1\t2\n", "\nab"})
  void utf16WithoutAMarkIsNotTakenForUtf8(String text) throws IOException {
    String path = file("in", text.getBytes(UTF_16LE));
    fails(() -> sc().textFile(path).count(), path, "UTF-16LE");
  }

  @Test
  void foldersGlobsAndListsGiveFilesInOrder() throws IOException {
    for (String name :
        List.of("d/b.txt", "d/a.txt", "d/c.log", "d/_SUCCESS", "d/.hidden", "e/a.txt")) {
      file(name, name);
    }
    assertThat(sc().textFile(path("d")).collect()).containsExactly("d/a.txt", "d/b.txt", "d/c.log");
    assertThat(sc().textFile(path("*/a.???")).collect()).containsExactly("d/a.txt", "e/a.txt");
    assertThat(sc().textFile(path("d/[!a].{log,txt}")).collect())
        .containsExactly("d/b.txt", "d/c.log");
    assertThat(sc().textFile(path("e") + ", file://" + path("d/b.txt")).collect())
        .containsExactly("e/a.txt", "d/b.txt");
    fails(() -> sc().textFile(folder.toString()).count(), "holds the folder d", "*/*");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a, b.txt", "x[1].txt", "{a,b}", "star*", "100%25", "open{", "sub[1],x/y"})
  void aNameThatExistsIsTakenLiterally(String name) throws IOException {
    file("x1.txt", "wrong");
    file("starry", "wrong");
    String path = file(name, "right");
    assertThat(sc().textFile(path).collect()).containsExactly("right");
    assertThat(sc().textFile(path + "," + path).collect()).containsExactly("right", "right");
  }

  @Test
  void whatIsMissingIsNamed() throws IOException {
    String there = file("there", "x");
    fails(() -> sc().textFile(there + "," + path("gone")).count(), path("gone"), "does not exist");
    fails(() -> sc().textFile(path("*.none")).count(), "No file matches");
    fails(() -> sc().textFile(" ,").count(), "empty");
    fails(() -> sc().textFile("hdfs://localhost/x").count(), "kindling-hadoop");
    fails(() -> sc().textFile(file("a.xz", "x")).count(), "a.xz", "not supported");
  }

  @Test
  void aFileThatShrinksAfterItWasListedIsNotReadInPart() throws IOException {
    var lines = sc().textFile(file("in", "line\n".repeat(100)), 4);
    assertThat(lines.count()).isEqualTo(100);
    file("in", "line\n");
    fails(lines::count, path("in"), "shorter");
  }

  @ParameterizedTest
  @EnumSource(names = {"GZIP", "BZIP2", "ZSTD"})
  void compressedFilesRoundTripAndTheirDamageIsNamed(Compression compression) throws IOException {
    List<String> lines = IntStream.range(0, 5000).mapToObj(i -> "é" + i).toList();
    sc().parallelize(lines, 2).saveAsTextFile(path("out"), compression);
    assertThat(sc().textFile(path("out"), 9).collect()).isEqualTo(lines);

    List<String> parts = namesIn("out");
    String ending = parts.get(1).substring("part-00000".length());
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    joined.write(Files.readAllBytes(folder.resolve("out/" + parts.get(1))));
    int second = joined.size();
    joined.write(Files.readAllBytes(folder.resolve("out/" + parts.get(2))));
    byte[] bytes = joined.toByteArray();
    assertThat(sc().textFile(file("joined" + ending, bytes)).collect()).isEqualTo(lines);
    for (int length : new int[] {second / 2, second + 3, bytes.length - 2}) {
      fails(
          () -> sc().textFile(file("cut" + ending, Arrays.copyOf(bytes, length))).count(),
          "cut" + ending);
    }
    bytes[second] ^= 1;
    fails(() -> sc().textFile(file("damaged" + ending, bytes)).count(), "damaged" + ending);
    bytes[second] ^= 1;
    for (String name : List.of("nameless", "misnamed.bz2", "misnamed.xz")) {
      assertThat(sc().textFile(file(name, bytes), 4).collect()).isEqualTo(lines);
    }
  }

  private static byte[] gzip(byte[] bytes) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
      out.write(bytes);
    }
    return packed.toByteArray();
  }

  @Test
  void firstBytesTellCompressionForEveryReaderOfText() throws IOException {
    byte[] packed = gzip("\"a\"\n\"b\"\n".getBytes(ISO_8859_1));
    String padded = file("padded", Arrays.copyOf(packed, 1024));
    assertThat(sc().csvFile(padded).map(row -> row.get("a")).collect()).containsExactly("b");
    assertThat(sc().jsonFile(padded, String.class).collect()).containsExactly("a", "b");
    assertThat(sc().wholeTextFiles(padded).values().collect()).containsExactly("\"a\"\n\"b\"\n");
    assertThat(sc().textFile(padded, 3, TextOptions.defaults().withRecordDelimiter("\n")).count())
        .isEqualTo(2);
    assertThat(sc().textFile(file("twice.gz", gzip(packed))).count()).isEqualTo(2);
    assertThat(sc().textFile(file("plain.gz", "one\n")).collect()).containsExactly("one");
    assertThat(sc().binaryRecords(padded, 1024).first()).startsWith(packed);
    byte[] garbage = Arrays.copyOf(packed, 1024);
    garbage[1000] = 'x';
    fails(() -> sc().textFile(file("garbage", garbage)).count(), "garbage");
  }

  @Test
  void zstdMayHaveALongWindow() throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (ZstdOutputStream out = new ZstdOutputStream(packed)) {
      out.write('x');
      out.flush();
    }
    byte[] frame = packed.toByteArray();
    // The window descriptor of zstd --long=28.
    frame[5] = (byte) ((28 - 10) << 3);
    assertThat(sc().textFile(file("in.zst", frame)).collect()).containsExactly("x");
  }

  @Test
  void archivesAreNotReadAsText() throws IOException {
    ByteArrayOutputStream tar = new ByteArrayOutputStream();
    try (TarArchiveOutputStream out = new TarArchiveOutputStream(tar)) {
      out.putArchiveEntry(new TarArchiveEntry("log.txt"));
      out.closeArchiveEntry();
    }
    ByteArrayOutputStream zip = new ByteArrayOutputStream();
    try (ZipOutputStream out = new ZipOutputStream(zip)) {
      out.putNextEntry(new ZipEntry("log.txt"));
    }
    fails(() -> sc().textFile(file("a", tar.toByteArray())).count(), "tar archive");
    fails(() -> sc().textFile(file("b.tgz", gzip(tar.toByteArray()))).count(), "tar archive");
    fails(() -> sc().csvFile(file("c.csv", zip.toByteArray())).count(), "zip archive");
  }

  @Test
  void twoStarsMatchAnyDepth() throws IOException {
    List<String> names = List.of("t/a/b/x.txt", "t/a/x.txt", "t/a/y.log", "t/x.txt");
    for (String name : names) {
      file(name, name);
    }
    file("t/a/_temporary/x.txt", "hidden");
    for (String all : List.of("t/**", "t/**/*", "t/**/**/*.*")) {
      assertThat(sc().textFile(path(all)).collect()).as(all).isEqualTo(names);
    }
    for (String some : List.of("t/**/*.txt", "t/**.txt", "**/x.txt")) {
      assertThat(sc().textFile(path(some)).collect())
          .as(some)
          .containsExactly("t/a/b/x.txt", "t/a/x.txt", "t/x.txt");
    }
    Files.createSymbolicLink(folder.resolve("t/a/up"), folder.resolve("t"));
    fails(() -> sc().textFile(path("t/**/*.txt")).count(), "t/a/up", "link");
  }

  @ParameterizedTest
  @ValueSource(strings = {"|", "\n\n", "aba", "é;"})
  void everySplitCountGivesTheSameRecords(String delimiter) throws IOException {
    Random random = new Random(5);
    TextOptions options = TextOptions.defaults().withRecordDelimiter(delimiter);
    for (int round = 0; round < 10; round++) {
      String text = randomText(random, 30, delimiter, "a", "ba", "\n", "\r", "é");
      List<String> expected = new ArrayList<>(List.of(text.split(Pattern.quote(delimiter), -1)));
      if (expected.get(expected.size() - 1).isEmpty()) {
        expected.remove(expected.size() - 1);
      }
      String path =
          round == 0
              ? file("wide", ("\uFEFF" + text).getBytes(UTF_16LE))
              : file("in" + round, (round % 3 == 0 ? "\uFEFF" : "") + text);
      for (int splits : new int[] {1, 4, 1000}) {
        assertThat(sc().textFile(path, splits, options).collect())
            .as("round %d in %d splits", round, splits)
            .isEqualTo(expected);
      }
    }
  }

  @Test
  void linesThatAreMeasuredFirstComeWhole() throws IOException {
    List<String> lines = List.of("a", "x".repeat(1 << 20), "b", "y".repeat(3 << 20), "c");
    byte[] bytes = String.join("\r\n", lines).getBytes(ISO_8859_1);
    for (String path : List.of(file("plain", bytes), file("packed", gzip(bytes)))) {
      assertThat(sc().textFile(path, 3).collect().equals(lines)).as(path).isTrue();
    }
  }

  @Test
  void aLineOverTheLimitNamesTheSetting() throws IOException {
    try (KindlingContext small = with("kindling.limits.line-length", "100k")) {
      assertThat(small.textFile(file("fits", "x".repeat(102_400) + "\r\ny"), 3).count())
          .isEqualTo(2);
      fails(
          () -> small.textFile(file("long", "x".repeat(102_401)), 1).count(),
          path("long"),
          "kindling.limits.line-length");
      TextOptions bars = TextOptions.defaults().withRecordDelimiter("||");
      assertThat(small.textFile(file("bars", "x".repeat(102_400) + "||y"), 3, bars).count())
          .isEqualTo(2);
      fails(() -> small.textFile(path("long"), 1, bars).count(), "kindling.limits.line-length");
    }
  }

  @Test
  void wholeFilesComeWithAnAddressThatReadsThem() throws IOException {
    file("d/a b", "one\r\ntwo");
    file("d/empty", "");
    List<Tuple2<String, String>> files = sc().wholeTextFiles(path("d"), 5).collect();
    assertThat(files)
        .containsExactly(
            new Tuple2<>("file:" + path("d/a b"), "one\r\ntwo"),
            new Tuple2<>("file:" + path("d/empty"), ""));
    assertThat(sc().textFile(files.get(0)._1()).collect()).containsExactly("one", "two");
  }

  @Test
  void binaryRecordsAreWholeAcrossSplits() throws IOException {
    byte[] bytes = new byte[7 * 5_000_000];
    new Random(2).nextBytes(bytes);
    long expected = IntStream.range(0, bytes.length / 7000).mapToLong(i -> bytes[i * 7000]).sum();
    var records = sc().binaryRecords(file("big", Arrays.copyOf(bytes, 7000 * 5400)), 7000);
    assertThat(records.getNumPartitions()).isEqualTo(2);
    assertThat(records.count()).isEqualTo(5400);
    assertThat(records.map(record -> (long) record[0]).reduce(Long::sum)).isEqualTo(expected);
    fails(() -> sc().binaryRecords(file("odd", "1234567"), 3).count(), path("odd"), "offset 6");
  }
}
