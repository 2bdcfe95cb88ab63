package dev.kindling.io;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.KindlingConf;
import dev.kindling.KindlingContext;
import dev.kindling.RDD;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The flight recorder tells which files and folders the JVM has synced, and in what order. */
class DurabilityTest {
  @Test
  void outputAndCheckpointsAreSyncedBeforeTheyAreReported(@TempDir Path folder, @TempDir Path logs)
      throws IOException {
    try (Recording recording = new Recording();
        KindlingContext synced = new KindlingContext("local[1]", "synced");
        KindlingContext hasty =
            new KindlingContext(
                new KindlingConf().setMaster("local[1]").set("kindling.output.sync", "false"))) {
      recording.enable("jdk.FileForce").withoutThreshold();
      recording.start();
      synced.range(0, 9, 1, 2).saveAsTextFile(folder + "/new/out");
      hasty.range(0, 9, 1, 2).saveAsTextFile(folder + "/hasty/out");
      hasty.setCheckpointDir(folder + "/kept");
      RDD<Long> kept = hasty.range(0, 9, 1, 1);
      kept.checkpoint();
      kept.count();
      recording.dump(logs.resolve("syncs.jfr"));
    }
    assertThat(
            RecordingFile.readAllEvents(logs.resolve("syncs.jfr")).stream()
                .sorted(Comparator.comparing(RecordedEvent::getStartTime))
                .map(event -> event.getString("path"))
                .filter(path -> path != null && path.startsWith(folder.toString()))
                .map(
                    path ->
                        path.substring(folder.toString().length())
                            .replaceAll("\\.kindling-[^/]*", "staging")
                            .replaceAll("_attempts/.*", "part")
                            .replaceAll("/kept/[^/]*", "/kept/id")))
        .containsExactly(
            "/new/staging/part",
            "/new/staging/part",
            "/new/staging/_SUCCESS",
            "/new/staging",
            "/new",
            "",
            "/kept/id/staging/part",
            "/kept/id/staging/_SUCCESS",
            "/kept/id/staging",
            "/kept/id",
            "/kept",
            "");
  }

  @Test
  void anAddressIsNeverTakenForALocalPath() {
    for (String address :
        List.of("viewfs:/x", "viewfs:///x", " hdfs://host/x", "my_store:/x", "jar:file:/x")) {
      assertThatThrownBy(() -> FileAccess.of(address))
          .hasMessageContaining("No file system serves");
    }
    for (String local : List.of("./viewfs:/x", "/a/b:/c", "report:2024", "file:/x", "C:/x")) {
      assertThat(FileAccess.of(local)).isSameAs(LocalFiles.INSTANCE);
    }
    assertThat(
            Stream.of("viewfs:/x", "viewfs:/", "hdfs://host/x", "hdfs://host/", "/x", "/a:/x")
                .map(FileAccess::parentOf))
        .containsExactly("viewfs:/", "viewfs:/", "hdfs://host/", "hdfs://host/", "/", "/a:");
  }
}
