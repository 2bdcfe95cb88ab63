package dev.kindling.cli;

import dev.kindling.core.KindlingEvent;
import dev.kindling.util.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Follows the running jobs, and puts the oldest into one line. It is for one thread at a time. */
final class Progress {
  private static final Duration QUIET_FOR = Duration.ofMillis(500);
  private static final int WIDTH = 20;

  private static final class Stage {
    final long job;
    final String callSite;
    int partitions;
    int left;

    /** Those that have succeeded in this attempt. Speculation may end a task twice. */
    final BitSet done = new BitSet();

    Stage(KindlingEvent.StageStarted event) {
      job = event.jobId();
      callSite = event.callSite();
      partitions = event.partitions();
      left = event.tasks();
    }
  }

  private final NavigableMap<Long, KindlingEvent.JobStarted> jobs = new TreeMap<>();
  private final Map<Integer, Stage> stages = new LinkedHashMap<>();

  void accept(KindlingEvent event) {
    if (event instanceof KindlingEvent.JobStarted job) {
      jobs.put(job.jobId(), job);
    } else if (event instanceof KindlingEvent.JobEnded job) {
      jobs.remove(job.jobId());
    } else if (event instanceof KindlingEvent.StageStarted stage) {
      stages.put(stage.stageId(), new Stage(stage));
    } else if (event instanceof KindlingEvent.StageEnded stage) {
      stages.remove(stage.stageId());
    } else if (event instanceof KindlingEvent.TaskEnded ended
        && ended.status() == KindlingEvent.Status.SUCCEEDED) {
      Stage stage = stages.get(ended.task().stageId());
      if (stage != null) {
        stage.done.set(ended.task().index());
      }
    } else if (event instanceof KindlingEvent.EventsDropped
        || event instanceof KindlingEvent.ContextClosed) {
      // A job whose end was missed would be shown for ever.
      jobs.clear();
      stages.clear();
    }
  }

  boolean isIdle() {
    return jobs.isEmpty();
  }

  /** Returns the line, or null if no job has run long enough to deserve one. */
  @Nullable String line(Instant now) {
    if (isIdle()) {
      return null;
    }
    KindlingEvent.JobStarted job = jobs.firstEntry().getValue();
    Duration age = Duration.between(job.time(), now);
    if (age.compareTo(QUIET_FOR) <= 0) {
      return null;
    }
    List<Stage> running =
        stages.values().stream().filter(stage -> stage.job == job.jobId()).toList();
    long total = running.stream().mapToLong(stage -> stage.partitions).sum();
    long done =
        total
            - running.stream()
                .mapToLong(stage -> Math.max(0, stage.left - stage.done.cardinality()))
                .sum();
    int filled = (int) (WIDTH * done / Math.max(1, total));
    return "["
        + "=".repeat(filled)
        + " ".repeat(WIDTH - filled)
        + "] "
        + (running.isEmpty() ? "" : done + "/" + total + " tasks, ")
        + age.toSeconds()
        + " s, "
        + (running.isEmpty() ? job.callSite() : running.get(0).callSite)
        + (jobs.size() > 1 ? " (and " + Text.count(jobs.size() - 1L, "other job") + ")" : "");
  }
}
