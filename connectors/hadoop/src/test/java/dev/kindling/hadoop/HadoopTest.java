package dev.kindling.hadoop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.kindling.Compression;
import dev.kindling.KindlingContext;
import dev.kindling.PairRDD;
import dev.kindling.RDD;
import dev.kindling.core.TaskContext;
import dev.kindling.core.Tuple2;
import dev.kindling.function.VoidFunction;
import dev.kindling.hadoop.internal.HadoopFiles;
import dev.kindling.operator.Internals;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.reflect.Field;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import java.security.PrivilegedExceptionAction;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.stream.IntStream;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.hdfs.server.datanode.metrics.DataNodeMetrics;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.SequenceFile;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.io.compress.DefaultCodec;
import org.apache.hadoop.mapred.FileInputFormat;
import org.apache.hadoop.mapred.FileOutputFormat;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.mapred.TextInputFormat;
import org.apache.hadoop.mapred.TextOutputFormat;
import org.apache.hadoop.metrics2.lib.MutableCounterLong;
import org.apache.hadoop.security.UserGroupInformation;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;

/** The last test stops the servers. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class HadoopTest {
  private static MiniDFSCluster hdfs;
  private static FileSystem files;
  private static KindlingContext sc;
  private static volatile Thread caller;

  record Note(long id, String text) {}

  @BeforeAll
  static void start(@TempDir File folder) throws IOException {
    hdfs = LocalHdfs.start(new Configuration(), folder);
    files = hdfs.getFileSystem();
    sc = new KindlingContext("local[2,2]", "hadoop");
  }

  @AfterAll
  static void stop() {
    sc.close();
    hdfs.shutdown();
  }

  private static String at(String name) {
    return files.getUri() + "/" + name;
  }

  private static List<String> namesIn(String name) throws IOException {
    return Arrays.stream(files.listStatus(new Path(at(name))))
        .map(status -> status.getPath().getName())
        .toList();
  }

  private static PairRDD<Long, String> pairs(KindlingContext context, int count) {
    return context.range(0, count, 1, 3).mapToPair(i -> new Tuple2<>(i, "é" + i));
  }

  @Test
  void everyFileMethodWorksOnHdfs() throws IOException {
    RDD<Note> notes = sc.range(0, 100_000, 1, 2).map(i -> new Note(i, "é,\n" + i));
    List<Note> expected = notes.collect();
    notes.saveAsCsvFile(at("all/csv"));
    notes.saveAsJsonFile(at("all/json"), Compression.GZIP);
    notes.saveAsObjectFile(at("all/objects"));
    notes.map(Note::id).saveAsTextFile(at("all/a text, [1]"));
    assertThat(sc.csvFile(at("all/csv/*1.csv"), Note.class).collect())
        .isEqualTo(expected.subList(50_000, 100_000));
    assertThat(sc.jsonFile(at("all/json"), Note.class).collect()).isEqualTo(expected);
    assertThat(sc.objectFile(at("all/objects"), 7).collect()).isEqualTo(expected);
    assertThat(sc.textFile(at("all/a text, [1]"), 7).map(Long::valueOf).collect())
        .isEqualTo(sc.range(0, 100_000).collect());
    assertThat(sc.wholeTextFiles(at("all/csv")).keys().collect())
        .containsExactly(at("all/csv/part-00000.csv"), at("all/csv/part-00001.csv"));
    assertThat(sc.binaryRecords(at("all/a text*/part-00001"), 6).count()).isEqualTo(50_000);

    assertThatThrownBy(() -> notes.saveAsTextFile(at("all/csv")))
        .hasMessageContaining("already exists");
    assertThatThrownBy(
            () -> notes.map(note -> 1 / (note.id() - 9)).saveAsTextFile(at("all/new/failed")))
        .hasMessageContaining("by zero");
    assertThatThrownBy(() -> sc.textFile(at("all/none")).count())
        .hasMessageContainingAll(at("all/none"), "does not exist");
    assertThat(namesIn("all")).containsExactly("a text, [1]", "csv", "json", "objects");
  }

  @Test
  void checkpointsWorkOnHdfs() {
    sc.setCheckpointDir(at("checkpoints"));
    PairRDD<Long, String> data = pairs(sc, 1000);
    data.checkpoint();
    assertThat(data.count()).isEqualTo(1000);
    assertThat(data.getCheckpointFile().get()).startsWith(at("checkpoints/"));
    assertThat(data.collect()).isEqualTo(pairs(sc, 1000).collect());
  }

  @Test
  void splitsFollowBlocksAndPreferTheirHosts() throws IOException {
    try (OutputStream out = files.create(new Path("/blocks"), true, 4096, (short) 1, 1 << 20)) {
      out.write("0123456\n".repeat(3 << 17).getBytes(StandardCharsets.UTF_8));
    }
    assertThat(sc.textFile(at("blocks"), 1).glom().map(List::size).collect())
        .containsExactly((1 << 17) + 1, 1 << 17, (1 << 17) - 1);
    String host = hdfs.getDataNodes().get(0).getDatanodeId().getHostName();
    assertThat(
            dev.kindling.io.text.FileSplit.cut(
                    List.of(new HadoopFiles().describe(at("blocks"))),
                    1,
                    file -> true,
                    Internals.driverOf(sc).settings())
                .hosts()
                .apply(2))
        .containsExactly(host);
    JobConf conf = new JobConf();
    FileInputFormat.setInputPaths(conf, at("blocks"));
    OldInput<Long, String> input =
        new OldInput<>(JobSettings.of(conf), TextInputFormat.class, 1, Long.class, String.class);
    assertThat(input.partitions())
        .hasSize(3)
        .allSatisfy(split -> assertThat(input.preferredLocations(split)).containsExactly(host));
  }

  @Test
  void hadoopReadsOurSequenceFiles() throws IOException {
    Hadoop.saveAsSequenceFile(
        pairs(sc, 100_000), at("ours"), Long.class, String.class, DefaultCodec.class);
    assertThat(namesIn("ours"))
        .containsExactly("_SUCCESS", "part-00000", "part-00001", "part-00002");
    List<Tuple2<Long, String>> read = new ArrayList<>();
    for (String part : namesIn("ours").subList(1, 4)) {
      try (SequenceFile.Reader reader =
          new SequenceFile.Reader(
              files.getConf(), SequenceFile.Reader.file(new Path(at("ours/" + part))))) {
        assertThat(reader.isBlockCompressed()).isTrue();
        LongWritable key = new LongWritable();
        for (Text value = new Text(); reader.next(key, value); ) {
          read.add(new Tuple2<>(key.get(), value.toString()));
        }
      }
    }
    assertThat(read).isEqualTo(pairs(sc, 100_000).collect());
    assertThat(Hadoop.sequenceFile(sc, at("ours"), Long.class, String.class, 8).collect())
        .isEqualTo(read);
  }

  @Test
  void formatsOfBothApisCommitOneAttemptOfEachTask(@TempDir File local) throws IOException {
    PairRDD<Long, String> flaky =
        pairs(sc, 300)
            .mapToPair(
                pair -> {
                  if (pair._1() % 100 == 90 && TaskContext.get().attemptNumber() == 0) {
                    throw new IOException("first attempt");
                  }
                  return pair;
                });
    Class<?> newFormat = org.apache.hadoop.mapreduce.lib.output.TextOutputFormat.class;
    Hadoop.saveAsHadoopFile(
        flaky, at("formats/old"), Long.class, String.class, TextOutputFormat.class);
    Hadoop.saveAsNewAPIHadoopFile(flaky, local + "/new", Long.class, String.class, newFormat);
    JobConf conf = new JobConf();
    FileOutputFormat.setOutputPath(conf, new Path(at("formats/old-set")));
    Hadoop.saveAsHadoopDataset(flaky, conf);
    FileOutputFormat.setOutputPath(conf, new Path(at("formats/new-set")));
    Hadoop.saveAsNewAPIHadoopDataset(flaky, conf);
    List<String> lines = pairs(sc, 300).map(pair -> pair._1() + "\t" + pair._2()).collect();
    for (String path :
        List.of(at("formats/old"), local + "/new", at("formats/old-set"), at("formats/new-set"))) {
      assertThat(
              Hadoop.hadoopFile(sc, path, TextInputFormat.class, LongWritable.class, Text.class)
                  .values()
                  .map(Text::toString)
                  .collect())
          .as(path)
          .isEqualTo(lines);
    }
    assertThatThrownBy(() -> Hadoop.saveAsNewAPIHadoopDataset(flaky, conf))
        .hasMessageContaining("already exists");
    assertThatThrownBy(
            () -> Hadoop.saveAsHadoopFile(flaky, at("x"), Long.class, String.class, newFormat))
        .hasMessageContaining("NewAPI");
    assertThatThrownBy(
            () ->
                Hadoop.saveAsSequenceFile(
                    flaky.mapValues(value -> null), at("formats/failed"), Long.class, Object.class))
        .hasMessageContaining("cannot hold java.lang.Object");
    assertThatThrownBy(
            () ->
                Hadoop.saveAsSequenceFile(
                    flaky.<String>mapValues(value -> null),
                    at("formats/failed"),
                    Long.class,
                    String.class))
        .hasMessageContaining("null");
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(
            () -> assertThat(namesIn("formats")).containsExactly("new-set", "old", "old-set"));
  }

  @Test
  void tasksActAsTheDriversUser() throws Exception {
    files.mkdirs(new Path("/cluster"));
    files.setOwner(new Path("/cluster"), "alice", "alice");
    try (KindlingContext cluster = new KindlingContext("local-cluster[2,1,512]", "hadoop")) {
      UserGroupInformation.createRemoteUser("alice")
          .doAs(
              (PrivilegedExceptionAction<Void>)
                  () -> {
                    Hadoop.saveAsSequenceFile(
                        pairs(cluster, 1000), at("cluster/pairs"), Long.class, String.class);
                    Hadoop.sequenceFile(cluster, at("cluster/pairs"), Long.class, Text.class)
                        .values()
                        .map(value -> value + "\n")
                        .saveAsCsvFile(at("cluster/csv"));
                    pairs(sc, 1).saveAsTextFile(at("cluster/embedded"));
                    return null;
                  });
      assertThat(files.globStatus(new Path("/cluster/*/part*")))
          .hasSize(9)
          .allSatisfy(part -> assertThat(part.getOwner()).isEqualTo("alice"));
      assertThat(cluster.csvFile(at("cluster/csv/*"), String.class).collect())
          .isEqualTo(pairs(sc, 1000).map(pair -> pair._2() + "\n").collect());
    }
  }

  @Test
  void viewfsAddressesReachTheirMount() throws IOException {
    files.mkdirs(new Path("/behind-the-mount"));
    Configuration mounts = new Configuration();
    mounts.set("fs.viewfs.mounttable.default.link./mounted", at("behind-the-mount"));
    // Hadoop keeps it, so the engine finds it as if core-site.xml had the mount.
    FileSystem unused = FileSystem.get(URI.create("viewfs:///"), mounts);
    sc.range(0, 10).saveAsTextFile("viewfs:///mounted/text");
    sc.setCheckpointDir("viewfs:///mounted/checkpoints");
    RDD<String> lines = sc.textFile("viewfs:/mounted/te*/*0,viewfs:/mounted/text/part-00001");
    lines.checkpoint();
    assertThat(lines.count()).isEqualTo(10);
    assertThat(lines.collect()).hasSize(10);
    assertThat(namesIn("behind-the-mount")).containsExactly("checkpoints", "text");
    assertThat(new File("viewfs:")).doesNotExist();
  }

  private static String overHttp(String name) {
    return "webhdfs://127.0.0.1:" + hdfs.getNameNode().getHttpAddress().getPort() + "/" + name;
  }

  private static long readOverHttp() {
    return FileSystem.getGlobalStorageStatistics().get("webhdfs").getLong("bytesRead");
  }

  @Test
  void splitsAreReachedBySeeking() {
    RDD<String> lines = sc.range(0, 4 << 10, 1, 1).map(i -> "x".repeat(1023));
    lines.saveAsTextFile(overHttp("seek/text"));
    lines.saveAsObjectFile(overHttp("seek/objects"));
    for (RDD<?> read :
        List.of(
            sc.textFile(overHttp("seek/text"), 8), sc.objectFile(overHttp("seek/objects"), 8))) {
      long before = readOverHttp();
      assertThat(read.count()).isEqualTo(4 << 10);
      assertThat(readOverHttp() - before).isBetween(4L << 20, 6L << 20);
    }
  }

  @Test
  void dataNodesSyncWhatIsSaved() throws ReflectiveOperationException {
    Field field = DataNodeMetrics.class.getDeclaredField("fsyncCount");
    field.setAccessible(true);
    MutableCounterLong syncs =
        (MutableCounterLong) field.get(hdfs.getDataNodes().get(0).getMetrics());
    long before = syncs.value();
    pairs(sc, 9).saveAsTextFile(at("synced"));
    assertThat(syncs.value() - before).isEqualTo(3);
  }

  /** As when a program sets mapred.output.compress before anything has loaded MapReduce. */
  @Test
  void aDeprecatedKeyOutranksItsSuccessorsDefault() {
    Configuration conf = new Configuration(false);
    for (int i = 0; i < 20; i++) {
      conf.set("test.old." + i, "chosen");
      conf.set("test.new." + i, "default", "test-default.xml");
      Configuration.addDeprecation("test.old." + i, "test.new." + i);
    }
    JobConf inTask = JobSettings.of(conf).open();
    assertThat(IntStream.range(0, 20).mapToObj(i -> inTask.get("test.new." + i)))
        .containsOnly("chosen");
  }

  /** Saves until it is stopped, and tells when a task is writing. */
  private static void saveForEver(
      KindlingContext context, String path, boolean withFormat, VoidFunction<Long> writing) {
    PairRDD<Long, Long> endless =
        context
            .range(0, 1, 1, 1)
            .mapToPair(
                i -> {
                  writing.call(i);
                  new CountDownLatch(1).await();
                  return new Tuple2<>(i, i);
                });
    if (withFormat) {
      Hadoop.saveAsSequenceFile(endless, path, Long.class, Long.class);
    } else {
      endless.saveAsTextFile(path);
    }
  }

  @Test
  void anInterruptedSaveLeavesNothing() throws IOException {
    files.mkdirs(new Path("/interrupted"));
    caller = Thread.currentThread();
    for (boolean withFormat : new boolean[] {false, true}) {
      assertThatThrownBy(
              () -> saveForEver(sc, at("interrupted/out"), withFormat, i -> caller.interrupt()))
          .hasMessageContaining("interrupted");
      assertThat(Thread.interrupted()).isTrue();
      await().atMost(Duration.ofMinutes(1)).until(() -> namesIn("interrupted").isEmpty());
    }
  }

  /** A user's program. It works over HTTP, and then saves until its JVM is told to stop. */
  static final class Program {
    public static void main(String[] folders) {
      KindlingContext context = new KindlingContext("local[1]", "program");
      context.range(0, 7).saveAsTextFile(folders[0]);
      System.out.println(context.textFile(folders[0]).count() + " lines");
      saveForEver(context, folders[1], false, i -> System.out.println("writing"));
    }
  }

  @Test
  void aProgramWithOnlyTheClientJarsUsesWebHdfsAndExitsTidily() throws IOException {
    List<String> client =
        ChildJvm.CLASS_PATH.stream().filter(jar -> !jar.contains("minicluster")).toList();
    try (ChildJvm program =
        new ChildJvm(client, Program.class, overHttp("program/done"), at("program/cut"))) {
      program.awaitLine("7 lines");
      program.awaitLine("writing");
      assertThat(namesIn("program")).hasSize(2);
      program.terminate();
      assertThat(program.awaitExit()).noneMatch(line -> line.contains("Cannot delete"));
      assertThat(namesIn("program")).containsExactly("done");
    }
  }

  @Test
  @Order(Integer.MAX_VALUE)
  void aServerThatGoesDownIsNamed() {
    String path = at("down");
    sc.range(0, 10).saveAsTextFile(path);
    RDD<String> listed = sc.textFile(path);
    assertThat(listed.count()).isEqualTo(10);
    hdfs.shutdownNameNodes();
    assertThatThrownBy(listed::count).hasMessageContaining("Cannot read " + path);
    assertThatThrownBy(() -> sc.textFile(path).count()).hasMessageContaining("Connection refused");
    assertThatThrownBy(() -> sc.range(0, 1).saveAsTextFile(path + 2))
        .hasMessageContainingAll("Cannot write to " + path, "Connection refused");
  }
}
