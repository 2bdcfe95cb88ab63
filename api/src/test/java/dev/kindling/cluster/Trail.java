package dev.kindling.cluster;

import static org.awaitility.Awaitility.await;

import dev.kindling.RDD;
import dev.kindling.util.Iterators;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;

/**
 * Files by which tasks in other JVMs say what they ran, and by which a test holds them at a point.
 */
record Trail(String folder) implements Serializable {
  record Run(int partition, long pid) {}

  Trail(Path folder) {
    this(folder.toString());
  }

  /** Notes each partition as its task reaches this step. */
  <T> RDD<T> noting(String step, RDD<T> rdd) {
    return rdd.mapPartitionsWithIndex(
        (partition, records) -> {
          note(step, partition);
          return records;
        },
        true);
  }

  /**
   * As {@link #noting}, and holds the first attempt at one partition, after its first record, until
   * {@link #release}.
   */
  <T> RDD<T> holding(String step, int held, RDD<T> rdd) {
    return noting(step, rdd)
        .mapPartitionsWithIndex(
            (partition, records) -> {
              boolean[] first = {true};
              return Iterators.map(
                  records,
                  record -> {
                    if (!first[0] && partition == held) {
                      hold();
                    }
                    first[0] = false;
                    return record;
                  });
            },
            true);
  }

  void note(String step, int partition) throws IOException {
    Files.createFile(
        Path.of(
            folder,
            step
                + "_"
                + partition
                + "_"
                + ProcessHandle.current().pid()
                + "_"
                + UUID.randomUUID()));
  }

  void hold() throws Exception {
    if (new File(folder, "taken").createNewFile()) {
      note("held", 0);
      awaitRelease();
    }
  }

  void awaitRelease() throws InterruptedException {
    // Nodes have no test library to wait with.
    while (!new File(folder, "released").exists()) {
      Thread.sleep(10);
    }
  }

  void release() throws IOException {
    Files.createFile(Path.of(folder, "released"));
  }

  /** Returns the process in which a task is being held. */
  long awaitHolder() {
    return awaitRuns("held", 1).get(0).pid();
  }

  List<Run> awaitRuns(String step, int count) {
    return await()
        .atMost(TestCluster.PATIENCE)
        .until(() -> runs(step), runs -> runs.size() >= count);
  }

  List<Run> runs(String step) {
    return Arrays.stream(new File(folder).list())
        .map(name -> name.split("_", -1))
        .filter(parts -> parts[0].equals(step))
        .map(parts -> new Run(Integer.parseInt(parts[1]), Long.parseLong(parts[2])))
        .toList();
  }

  /** Returns the partitions that ran in any of the processes. */
  Set<Integer> ranIn(String step, Collection<Long> pids) {
    return runs(step).stream()
        .filter(run -> pids.contains(run.pid()))
        .map(Run::partition)
        .collect(Collectors.toSet());
  }

  /** Returns the partitions that ran more than once. */
  Set<Integer> repeated(String step) {
    Set<Integer> seen = new HashSet<>();
    return runs(step).stream()
        .map(Run::partition)
        .filter(partition -> !seen.add(partition))
        .collect(Collectors.toSet());
  }
}
