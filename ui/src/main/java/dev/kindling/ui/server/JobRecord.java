package dev.kindling.ui.server;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingEvent;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A job's plan, and the runs of its stages. */
final class JobRecord {
  private static final int MOST_RDDS = 8;

  final KindlingEvent.JobStarted started;
  final List<StageRun> runs = new ArrayList<>();
  KindlingEvent.@Nullable JobEnded ended;

  private final Map<Long, KindlingEvent.StageInfo> plan = new LinkedHashMap<>();

  JobRecord(KindlingEvent.JobStarted started) {
    this.started = started;
    started.stages().forEach(stage -> plan.put(stage.shuffleId(), stage));
  }

  /** Returns a measure of the memory that it takes. */
  long weight() {
    return plan.values().stream().mapToLong(stage -> 20L + stage.rdds().size()).sum();
  }

  boolean mayRead(long shuffle) {
    return shuffle != KindlingEvent.NO_SHUFFLE && plan.containsKey(shuffle);
  }

  void attach(StageRun run) {
    runs.add(run);
    run.jobs++;
  }

  Views.JobSummary summary(Instant now) {
    Map<Long, List<StageRun>> byShuffle = byShuffle();
    Set<Long> waiting = waiting(byShuffle);
    long tasks =
        runs.stream().mapToLong(StageRun::tasks).sum()
            + waiting.stream()
                .mapToLong(shuffle -> requireNonNull(plan.get(shuffle)).partitions())
                .sum();
    return new Views.JobSummary(
        started.jobId(),
        started.callSite(),
        started.description(),
        started.group(),
        ended == null ? "running" : Views.word(ended.status()),
        Views.millis(started.time()),
        Views.millis(Duration.between(started.time(), ended == null ? now : ended.time())),
        plan.size(),
        plan.size() - byShuffle.size() - waiting.size(),
        tasks,
        counts(runs));
  }

  List<Views.Stage> stages() {
    Map<Long, List<StageRun>> byShuffle = byShuffle();
    Set<Long> waiting = waiting(byShuffle);
    return plan.values().stream()
        .sorted(Comparator.comparingLong(stage -> stage.shuffleId() & Long.MAX_VALUE))
        .map(
            stage ->
                describe(
                    stage,
                    byShuffle.getOrDefault(stage.shuffleId(), List.of()),
                    waiting.contains(stage.shuffleId())))
        .toList();
  }

  private Map<Long, List<StageRun>> byShuffle() {
    return runs.stream().collect(Collectors.groupingBy(run -> run.shuffle));
  }

  /**
   * Returns the stages that have not started but are due. A stage starts as soon as its input is
   * there, so one that has not, and has no unfinished stage behind it, has been skipped.
   */
  private Set<Long> waiting(Map<Long, List<StageRun>> byShuffle) {
    Set<Long> unfinished = new HashSet<>();
    Set<Long> waiting = new HashSet<>();
    // A shuffle's id is greater than those of the shuffles behind it.
    for (long shuffle :
        plan.keySet().stream()
            .sorted(Comparator.comparingLong(id -> id & Long.MAX_VALUE))
            .toList()) {
      List<StageRun> own = byShuffle.get(shuffle);
      if (own != null) {
        if (own.get(own.size() - 1).status != KindlingEvent.Status.SUCCEEDED) {
          unfinished.add(shuffle);
        }
      } else if (shuffle == KindlingEvent.NO_SHUFFLE
          || requireNonNull(plan.get(shuffle)).inputs().stream().anyMatch(unfinished::contains)) {
        unfinished.add(shuffle);
        waiting.add(shuffle);
      }
    }
    return waiting;
  }

  private Views.Stage describe(KindlingEvent.StageInfo stage, List<StageRun> own, boolean waits) {
    KindlingEvent.Status last = own.isEmpty() ? null : own.get(own.size() - 1).status;
    String status;
    if (last != null) {
      status = Views.word(last);
    } else if (own.isEmpty() && !waits) {
      status = "skipped";
    } else if (ended != null) {
      status = ended.status() == KindlingEvent.Status.SUCCEEDED ? "succeeded" : "cancelled";
    } else {
      status = waits ? "waiting" : "running";
    }
    List<KindlingEvent.RDDInfo> all = stage.rdds();
    List<Views.Rdd> rdds =
        IntStream.range(0, all.size())
            .filter(i -> i == 0 || i > all.size() - MOST_RDDS || all.get(i).level().isValid())
            .mapToObj(all::get)
            .limit(2 * MOST_RDDS)
            .map(rdd -> new Views.Rdd(rdd.id(), rdd.name(), rdd.callSite(), rdd.level().isValid()))
            .toList();
    return new Views.Stage(
        own.stream().map(run -> run.id).toList(),
        stage.shuffleId(),
        stage.inputs(),
        stage.callSite(),
        status,
        stage.partitions(),
        waits ? stage.partitions() : own.stream().mapToLong(StageRun::tasks).sum(),
        counts(own),
        rdds,
        all.size() - rdds.size(),
        spread(own, run -> run.runTime),
        spread(own, run -> run.records),
        spread(own, run -> run.read),
        spread(own, run -> run.written),
        spread(own, run -> run.spilled));
  }

  private static Views.Counts counts(List<StageRun> runs) {
    return runs.stream().map(StageRun::counts).reduce(Views.Counts.NONE, Views.Counts::plus);
  }

  private static Views.Spread spread(
      List<StageRun> runs, java.util.function.Function<StageRun, Sample> number) {
    return Sample.spread(runs.stream().map(number).toList());
  }
}
