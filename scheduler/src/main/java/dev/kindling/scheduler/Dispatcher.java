package dev.kindling.scheduler;

import static java.util.Objects.requireNonNull;

import dev.kindling.events.Events;
import dev.kindling.executor.Executor;
import dev.kindling.executor.MessageSizes;
import dev.kindling.protocol.AttemptId;
import dev.kindling.protocol.Parcel;
import dev.kindling.protocol.StageId;
import dev.kindling.settings.Setting;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Decides which task runs where: an event in, a list of effects out, the time passed in. One thread
 * uses it.
 *
 * <p>It trusts no message to arrive. An attempt counts only while it is on this class's books, so a
 * late or doubled report changes nothing. Every poll's answer is compared with those books, which
 * finds a lost launch or a lost report. An executor that leaves several polls unanswered loses its
 * tasks at once, without waiting for any cluster to agree, and is taken back if it answers again.
 */
public final class Dispatcher {
  public sealed interface Effect {}

  public record Launch(
      String executor, int incarnation, Executor.Stage stage, List<Executor.Assignment> tasks)
      implements Effect {}

  public record Kill(String executor, List<AttemptId> attempts) implements Effect {}

  public record Poll(String executor, long number) implements Effect {}

  public record Tell(DAGScheduler.Report report) implements Effect {}

  public record Joined(Executor.Identity executor) implements Effect {}

  public record Left(String executor, String reason, boolean cleanly) implements Effect {}

  private final Policy policy;
  private final Workers workers = new Workers();
  private final Map<StageId, TaskSet> sets = new LinkedHashMap<>();
  private final Shares shares = new Shares();
  private final Attempts attempts;
  private List<Effect> effects = new ArrayList<>();
  private long polls;
  private long lastSeenWorker;

  public Dispatcher(Policy policy, Events events) {
    this.policy = policy;
    this.attempts = new Attempts(policy, workers, shares, events, effect -> effects.add(effect));
  }

  public List<Effect> found(String executor, long now) {
    workers.add(executor);
    effects.add(new Poll(executor, ++polls));
    return dispatch(now);
  }

  public List<Effect> gone(String executor, long now) {
    Worker worker = workers.get(executor);
    if (worker != null) {
      lose(worker, "is gone", now);
      workers.remove(worker);
    }
    return dispatch(now);
  }

  public List<Effect> ordered(TaskScheduler.Order order, long now) {
    if (order instanceof TaskScheduler.Run run) {
      if (sets.isEmpty()) {
        lastSeenWorker = now;
      }
      TaskSet set =
          sets.computeIfAbsent(
              run.stage().id(),
              id -> new TaskSet(shares.open(run.job(), now), run, workers, policy, now));
      if (!set.closed) {
        set.stage = run.stage();
        set.pending.add(run, now);
        shares.wake(set);
      }
    } else if (order instanceof TaskScheduler.Close close) {
      TaskSet set = sets.remove(close.stage());
      if (set != null) {
        attempts.close(set);
        shares.close(set);
      }
    } else if (order instanceof TaskScheduler.Resume resume) {
      attempts.resume(resume.slots());
    }
    return dispatch(now);
  }

  public List<Effect> heard(Executor.Event event, long now) {
    if (event instanceof Executor.Ended ended) {
      Worker worker = workers.get(ended.executor().name());
      if (worker != null && worker.answering && recognize(worker, ended.executor(), now)) {
        attempts.reported(worker, ended.reports(), now, sets.size() > 1);
      }
    } else if (event instanceof Executor.Status status) {
      Worker worker = workers.get(status.executor().name());
      if (worker != null && recognize(worker, status.executor(), now)) {
        attempts.reconcile(worker, status, now);
      }
    }
    return dispatch(now);
  }

  /**
   * Takes in what an executor says it is, and returns false if the message is from an earlier one.
   */
  private boolean recognize(Worker worker, Executor.Identity identity, long now) {
    Executor.Identity before = worker.identity;
    if (before != null
        && (identity.incarnation() < before.incarnation()
            || identity.store().id().incarnation() < before.store().id().incarnation())) {
      return false;
    }
    worker.silentPolls = 0;
    if (worker.answering && identity.equals(before)) {
      return true;
    }
    boolean restarted = before != null && identity.incarnation() > before.incarnation();
    if (!restarted) {
      attempts.forgive(worker);
    }
    worker.writtenOff.clear();
    if (!worker.answering || before == null || !before.store().equals(identity.store())) {
      if (worker.answering && before != null) {
        tellStore(before, false);
      }
      tellStore(identity, true);
    }
    workers.change(
        worker,
        () -> {
          worker.identity = identity;
          worker.answering = true;
        });
    if (restarted) {
      attempts.loseAll(worker, "restarted", now);
    }
    effects.add(new Joined(identity));
    return true;
  }

  private void tellStore(Executor.Identity executor, boolean up) {
    effects.add(new Tell(new DAGScheduler.StoreChanged(executor.store(), up)));
  }

  private void lose(Worker worker, String reason, long now) {
    if (worker.answering) {
      boolean leftCleanly = worker.slots() == 0 && worker.attempts.isEmpty();
      workers.change(worker, () -> worker.answering = false);
      tellStore(requireNonNull(worker.identity), false);
      effects.add(new Left(worker.name, leftCleanly ? "has left" : reason, leftCleanly));
      worker.writtenOff.addAll(attempts.loseAll(worker, reason, now));
    }
  }

  /**
   * Called at every poll interval. Silence is counted in polls, so a pause here condemns nobody.
   */
  public List<Effect> tick(long now) {
    polls++;
    for (Worker worker : workers.all()) {
      if (worker.answering
          && ++worker.silentPolls > policy.silentPolls()
          && worker.silentPolls > (long) policy.silentPolls() * worker.patience()) {
        lose(worker, "stopped answering", now);
      }
      effects.add(new Poll(worker.name, polls));
    }
    for (Worker worker : workers.all()) {
      if (worker.setAside
          && (now - worker.setAsideSince >= policy.setAsideFor() || workers.usable().isEmpty())) {
        workers.change(worker, () -> worker.setAside = false);
      }
    }
    if (workers.usable().isEmpty()) {
      sets.values().forEach(set -> abortIfWaitedTooLong(set, now));
    } else {
      lastSeenWorker = now;
    }
    if (policy.speculation() > 0 && workers.usable().size() > 1) {
      for (TaskSet set : sets.values()) {
        set.speculate(policy.speculation(), now);
        if (set.pending.size() > 0) {
          shares.enter(set);
        }
      }
    }
    shares.wakeAll();
    return dispatch(now);
  }

  private void abortIfWaitedTooLong(TaskSet set, long now) {
    if (!set.closed && Math.min(now - lastSeenWorker, now - set.opened) > policy.workerWait()) {
      attempts.abort(
          set,
          "There was no worker to run it for "
              + Duration.ofNanos(policy.workerWait()).toSeconds()
              + " s. Start a node and check the master's address, or raise "
              + Setting.WORKER_WAIT
              + ".",
          Parcel.NONE);
    }
  }

  /**
   * Fills free slots, and returns all effects. Afterwards no free worker suits a waiting task, so
   * until there are new tasks only newly freed workers need be tried, however many are idle.
   */
  private List<Effect> dispatch(long now) {
    Set<Worker> offered = shares.takeWoken() ? workers.free() : workers.freed();
    List<TaskSet> refusing = new ArrayList<>(0);
    for (TaskSet set; !offered.isEmpty() && (set = shares.next()) != null; ) {
      if (!launch(set, offered, now)) {
        shares.leave(set);
        refusing.add(set);
      }
    }
    refusing.forEach(shares::enter);
    // Not clear(), whose cost follows the most that the set has ever held.
    workers.freed().removeIf(any -> true);
    List<Effect> taken = effects;
    effects = new ArrayList<>();
    return taken;
  }

  /** A worker that is refused goes to the back, so the next search starts where this one ended. */
  private boolean launch(TaskSet set, Set<Worker> offered, long now) {
    int wanted = set.batchSize(workers.slots());
    for (int left = offered.size(); left > 0; left--) {
      Worker worker = offered.iterator().next();
      int size = Math.min(wanted, Math.max(1, MessageSizes.MOST_ATTEMPTS / worker.slots()));
      List<Integer> tasks = new ArrayList<>(size);
      for (int task; tasks.size() < size && (task = set.pending.take(worker, now)) >= 0; ) {
        tasks.add(task);
      }
      if (!tasks.isEmpty()) {
        attempts.launch(set, worker, tasks, polls, now);
        return true;
      }
      offered.remove(worker);
      offered.add(worker);
    }
    return false;
  }

  /** Returns whether no stage, attempt or kept slot is left. */
  public boolean isEmpty() {
    return sets.isEmpty()
        && shares.isEmpty()
        && workers.all().stream()
            .allMatch(worker -> worker.attempts.isEmpty() && worker.busySlots == 0);
  }
}
