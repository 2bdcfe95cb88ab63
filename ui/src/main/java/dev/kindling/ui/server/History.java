package dev.kindling.ui.server;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingEvent;
import dev.kindling.core.KindlingListener;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Version;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the page knows, built from events alone. Every part of it is bounded, also when events have
 * been missed. The listener's thread writes it and the server's threads read it.
 */
final class History implements KindlingListener {
  private static final int MOST_FAILURES = 100;
  private static final int MOST_SHUFFLES = 2000;
  private static final int MOST_RUNNING = 10_000;

  /** Jobs with very long lineages are kept in smaller numbers. See {@link JobRecord#weight}. */
  private static final long WEIGHT_PER_JOB = 2000;

  private final Settings settings;
  private final int mostJobs;
  private final int mostTasks;
  private final Nodes nodes = new Nodes();
  private final Map<Long, JobRecord> running = new LinkedHashMap<>();
  private final Map<Long, JobRecord> finished = new LinkedHashMap<>();
  private final Map<Integer, StageRun> runs = new HashMap<>();
  private final Set<StageRun> active = new LinkedHashSet<>();
  private final Map<Long, BitSet> computed = new LinkedHashMap<>(16, 0.75f, true);

  /** The run of each kept task, oldest first. */
  private final Deque<StageRun> taskOwners = new ArrayDeque<>();

  private final Deque<Views.Failure> taskFailures = new ArrayDeque<>();
  private long weight;
  private long missed;

  History(Settings settings) {
    this.settings = settings;
    this.mostJobs = settings.get(Setting.UI_JOBS);
    this.mostTasks = settings.get(Setting.UI_TASKS);
  }

  @Override
  public synchronized void onEvent(KindlingEvent event) {
    nodes.onEvent(event);
    if (event instanceof KindlingEvent.TaskStarted started) {
      StageRun run = runs.get(started.task().stageId());
      if (run != null && run.status == null) {
        run.running.put(started.task().attemptId(), started);
      }
    } else if (event instanceof KindlingEvent.TaskEnded ended) {
      taskEnded(ended);
    } else if (event instanceof KindlingEvent.StageStarted started) {
      stageStarted(started);
    } else if (event instanceof KindlingEvent.StageEnded ended) {
      StageRun run = runs.get(ended.stageId());
      if (run != null) {
        run.end(ended.status());
        active.remove(run);
      }
    } else if (event instanceof KindlingEvent.JobStarted started) {
      jobStarted(started);
    } else if (event instanceof KindlingEvent.JobEnded ended) {
      jobEnded(ended);
    } else if (event instanceof KindlingEvent.EventsDropped dropped) {
      missed += dropped.count();
      // Any of these may have ended unheard.
      active.forEach(run -> run.running.clear());
    } else if (event instanceof KindlingEvent.ContextClosed closed) {
      cancelTheRest(closed.time());
    }
  }

  /** A context that closes does not wait to hear that its jobs have stopped. */
  private void cancelTheRest(Instant time) {
    KindlingEvent.Failure reason =
        new KindlingEvent.Failure("The job was still running when its context closed.", "");
    for (long job : List.copyOf(running.keySet())) {
      jobEnded(new KindlingEvent.JobEnded(time, job, KindlingEvent.Status.CANCELLED, reason));
    }
    active.forEach(run -> run.end(KindlingEvent.Status.CANCELLED));
    active.clear();
  }

  private void jobStarted(KindlingEvent.JobStarted started) {
    JobRecord job = new JobRecord(started);
    running.put(started.jobId(), job);
    active.stream().filter(run -> job.mayRead(run.shuffle)).forEach(job::attach);
    if (running.size() > MOST_RUNNING) {
      forgetOldest(running);
    }
  }

  private void jobEnded(KindlingEvent.JobEnded ended) {
    JobRecord job = running.remove(ended.jobId());
    if (job != null) {
      job.ended = ended;
      finished.put(ended.jobId(), job);
      weight += job.weight();
      while (finished.size() > mostJobs
          || (finished.size() > 1 && weight > WEIGHT_PER_JOB * mostJobs)) {
        weight -= forgetOldest(finished).weight();
      }
    }
  }

  private JobRecord forgetOldest(Map<Long, JobRecord> jobs) {
    JobRecord job = requireNonNull(jobs.remove(jobs.keySet().iterator().next()));
    for (StageRun run : job.runs) {
      if (--run.jobs == 0) {
        runs.remove(run.id);
        active.remove(run);
      }
    }
    return job;
  }

  private void stageStarted(KindlingEvent.StageStarted started) {
    StageRun run = runs.get(started.stageId());
    if (run == null) {
      run = new StageRun(started, computed(started.shuffleId()));
      for (JobRecord job : running.values()) {
        if (job.started.jobId() == started.jobId() || job.mayRead(run.shuffle)) {
          job.attach(run);
        }
      }
      if (run.jobs > 0) {
        runs.put(run.id, run);
        active.add(run);
      }
    }
    run.attemptStarted(started);
  }

  private BitSet computed(long shuffle) {
    if (shuffle == KindlingEvent.NO_SHUFFLE) {
      return new BitSet(0);
    }
    BitSet tasks = computed.computeIfAbsent(shuffle, absent -> new BitSet(0));
    if (computed.size() > MOST_SHUFFLES) {
      computed.remove(computed.keySet().iterator().next());
    }
    return tasks;
  }

  private void taskEnded(KindlingEvent.TaskEnded ended) {
    KindlingEvent.TaskInfo task = ended.task();
    StageRun run = runs.get(task.stageId());
    if (run != null && run.taskEnded(ended)) {
      taskOwners.add(run);
      if (taskOwners.size() > mostTasks) {
        taskOwners.remove().ended.remove();
      }
    }
    KindlingEvent.Failure failure = ended.failure();
    if (failure != null) {
      taskFailures.push(
          new Views.Failure(
              Views.millis(ended.time()),
              task.jobId(),
              task.stageId(),
              task.index(),
              task.attempt(),
              task.executor(),
              Views.word(ended.status()),
              failure.message(),
              failure.stackTrace()));
      if (taskFailures.size() > MOST_FAILURES) {
        taskFailures.removeLast();
      }
    }
  }

  /** Returns the pages' answers that take no parameter, by their paths under {@code api/}. */
  Map<String, Supplier<Object>> overviews() {
    return Map.of(
        "context", this::context,
        "jobs", this::jobs,
        "storage", this::storage,
        "executors", this::executors,
        "failures", this::failures);
  }

  private synchronized Views.Context context() {
    return new Views.Context(
        settings.get(Setting.APP_NAME), settings.get(Setting.MASTER), Version.current(), missed);
  }

  synchronized List<Views.JobSummary> jobs() {
    Instant now = Instant.now();
    return Stream.concat(running.values().stream(), finished.values().stream())
        .map(job -> job.summary(now))
        .sorted(Comparator.comparingLong(Views.JobSummary::id).reversed())
        .toList();
  }

  private @Nullable JobRecord find(long id) {
    return running.containsKey(id) ? running.get(id) : finished.get(id);
  }

  synchronized Views.@Nullable Job job(long id) {
    JobRecord job = find(id);
    if (job == null) {
      return null;
    }
    Set<Integer> stages = job.runs.stream().map(run -> run.id).collect(Collectors.toSet());
    return new Views.Job(
        job.summary(Instant.now()),
        job.stages(),
        job.ended == null ? null : job.ended.failure(),
        taskFailures.stream().filter(failure -> stages.contains(failure.stage())).toList());
  }

  synchronized @Nullable List<Views.Task> tasks(long id) {
    JobRecord job = find(id);
    Instant now = Instant.now();
    return job == null ? null : job.runs.stream().flatMap(run -> run.rows(now)).toList();
  }

  private synchronized List<Views.Stored> storage() {
    return nodes.storage();
  }

  private synchronized List<Views.Executor> executors() {
    return nodes.executors(
        active.stream()
            .flatMap(run -> run.running.values().stream())
            .collect(
                Collectors.groupingBy(
                    started -> started.task().executor(), Collectors.counting())));
  }

  private synchronized List<Views.Failure> failures() {
    List<Views.Failure> all = new ArrayList<>(taskFailures);
    for (JobRecord job : finished.values()) {
      KindlingEvent.JobEnded ended = requireNonNull(job.ended);
      KindlingEvent.Failure failure = ended.failure();
      if (failure != null && ended.status() == KindlingEvent.Status.FAILED) {
        all.add(
            new Views.Failure(
                Views.millis(ended.time()),
                ended.jobId(),
                null,
                null,
                null,
                null,
                "failed",
                failure.message(),
                failure.stackTrace()));
      }
    }
    all.sort(Comparator.comparingDouble(Views.Failure::time).reversed());
    return all;
  }
}
