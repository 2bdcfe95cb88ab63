package dev.kindling.hadoop;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import dev.kindling.core.TaskContext;
import dev.kindling.core.Tuple2;
import dev.kindling.io.Staging;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import org.apache.hadoop.io.LongWritable;
import org.apache.hadoop.io.Text;
import org.apache.hadoop.mapred.TextInputFormat;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Hadoop's S3 client against a store on loopback. Its settings are in core-site.xml. */
class ObjectStoreTest {
  private static final String BUCKET = "s3a://bucket/";

  private static ObjectStoreServer store;
  private static KindlingContext sc;

  @BeforeAll
  static void start() throws IOException {
    System.setProperty("aws.disableEc2Metadata", "true");
    store = new ObjectStoreServer();
    System.setProperty("test.store.port", Integer.toString(store.port()));
    sc = new KindlingContext("local[2,2]", "store");
  }

  @AfterAll
  static void stop() {
    sc.close();
    store.close();
  }

  private static List<String> namesIn(Collection<String> keys, String folder) {
    return keys.stream()
        .filter(key -> key.startsWith(folder + "/"))
        .map(key -> key.substring(folder.length() + 1).replaceFirst("^_UNFINISHED-.*", "marker"))
        .toList();
  }

  /** The first attempt at each partition fails near its end. */
  private static RDD<Long> flaky() {
    return sc.range(0, 40_000, 1, 2)
        .map(
            i -> {
              if (i % 20_000 == 19_999 && TaskContext.get().attemptNumber() == 0) {
                throw new IOException("first attempt");
              }
              return i;
            });
  }

  @Test
  void eachPartIsWrittenOnceAndSuccessLast() {
    flaky().saveAsTextFile(BUCKET + "text");
    Hadoop.saveAsSequenceFile(
        flaky().mapToPair(i -> new Tuple2<>(i, i)), BUCKET + "pairs", Long.class, Long.class);
    for (String folder : List.of("text", "pairs")) {
      assertThat(namesIn(store.writes, folder))
          .containsExactlyInAnyOrder("marker", "part-00000", "part-00001", "_SUCCESS")
          .endsWith("_SUCCESS");
      assertThat(namesIn(store.objects.keySet(), folder))
          .containsExactly("_SUCCESS", "part-00000", "part-00001");
    }
    List<Long> all = sc.range(0, 40_000).collect();
    assertThat(sc.textFile(BUCKET + "text", 5).map(Long::valueOf).collect()).isEqualTo(all);
    assertThat(Hadoop.sequenceFile(sc, BUCKET + "pairs", Long.class, Long.class).keys().collect())
        .isEqualTo(all);
    assertThatThrownBy(() -> flaky().saveAsTextFile(BUCKET + "text"))
        .hasMessageContaining("already exists");
  }

  @Test
  void aFailedSaveLeavesNothing() {
    RDD<Long> failing =
        sc.range(0, 2, 1, 2)
            .map(
                i -> {
                  if (i == 1) {
                    await()
                        .atMost(Duration.ofMinutes(1))
                        .until(() -> store.objects.containsKey("failed/part-00000"));
                    throw new IOException("second part");
                  }
                  return i;
                });
    assertThatThrownBy(() -> failing.saveAsTextFile(BUCKET + "failed"))
        .hasMessageContaining("second part");
    assertThat(namesIn(store.objects.keySet(), "failed")).isEmpty();
  }

  @Test
  void whatADeadDriverLeftIsNeitherReadNorShared() throws IOException {
    String folder = BUCKET + "left";
    Staging dead = Staging.forOutput(folder, true);
    dead.begin();
    store.objects.put("left/part-00000", new byte[] {'1'});
    for (String path : List.of(folder, folder + "/part-*")) {
      assertThatThrownBy(() -> sc.textFile(path).count()).hasMessageContaining("no _SUCCESS");
    }
    assertThatThrownBy(
            () ->
                Hadoop.hadoopFile(sc, folder, TextInputFormat.class, LongWritable.class, Text.class)
                    .count())
        .hasMessageContaining("no _SUCCESS");
    Staging rival = Staging.forOutput(folder, true);
    assertThatThrownBy(rival::begin).hasMessageContaining("already exists");
    rival.discard();
    dead.commit();
    assertThat(sc.textFile(folder).collect()).containsExactly("1");
  }

  @Test
  void aCheckpointKeepsWhatItsJobSaw() {
    sc.setCheckpointDir(BUCKET + "checkpoints");
    RDD<Double> random = sc.range(0, 10, 1, 1).map(i -> Math.random());
    random.checkpoint();
    List<Double> twice = random.union(random).collect();
    assertThat(random.isCheckpointed()).isTrue();
    assertThat(random.collect()).isEqualTo(twice.subList(0, 10)).isEqualTo(twice.subList(10, 20));
  }
}
