package dev.kindling.scheduler;

import static java.util.Objects.requireNonNull;

import dev.kindling.executor.Executor;
import dev.kindling.executor.MessageSizes;
import dev.kindling.executor.Outcome;
import dev.kindling.protocol.AttemptId;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.Payload;
import dev.kindling.protocol.StageId;
import dev.kindling.settings.Setting;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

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

  /** Takes back up to that many launches that wait behind other drivers' tasks. */
  public record Recall(String executor, int launches) implements Effect {}

  /** Asks whether an executor's process has ended. The answer is {@link #died}. */
  public record Probe(String executor, Endpoint endpoint) implements Effect {}

  /** An executor has freed this driver's blocks. */
  public record Expired(String executor) implements Effect {}

  public record Tell(DAGScheduler.Report report) implements Effect {}

  public record Joined(Executor.Identity executor) implements Effect {}

  public record Left(String executor, String reason, boolean cleanly) implements Effect {}

  private final SchedulerSettings policy;
  private final ExecutorPool executors;
  private final Site site;
  private final Map<StageId, TaskSet> sets = new LinkedHashMap<>();
  private final FairShares shares = new FairShares();
  private final Attempts attempts;
  private List<Effect> effects = new ArrayList<>();
  private long polls;
  private long lastSeenNode;

  public Dispatcher(SchedulerSettings policy, LocationRegistry registry, Site site) {
    this.policy = policy;
    this.site = site;
    this.executors = new ExecutorPool(registry::rackOf);
    this.attempts =
        new Attempts(policy, executors, shares, registry, effect -> effects.add(effect));
  }

  public List<Effect> found(String name, long now) {
    executors.add(name);
    effects.add(new Poll(name, ++polls));
    return dispatch(now);
  }

  public List<Effect> gone(String name, long now) {
    ExecutorState executor = executors.get(name);
    if (executor != null) {
      lose(executor, "is gone", now);
      executors.remove(executor);
    }
    return dispatch(now);
  }

  /** Takes proof that an executor's process has ended, which needs no patience. */
  public List<Effect> died(String name, long now) {
    ExecutorState executor = executors.get(name);
    if (executor != null) {
      lose(executor, "has died", now);
    }
    return dispatch(now);
  }

  public List<Effect> ordered(TaskScheduler.Order order, long now) {
    if (order instanceof TaskScheduler.Run run) {
      if (sets.isEmpty()) {
        lastSeenNode = now;
      }
      TaskSet set =
          sets.computeIfAbsent(
              run.stage().id(),
              id -> new TaskSet(shares.open(run.job(), now), run, executors, policy, now));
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
    } else if (order instanceof TaskScheduler.Abort abort) {
      TaskSet set = sets.get(abort.stage());
      if (set != null && !set.closed) {
        attempts.abort(set, abort.reason(), abort.cause());
      }
    }
    return dispatch(now);
  }

  public List<Effect> heard(Executor.Event event, long now) {
    if (event instanceof Executor.Ended ended) {
      ExecutorState executor = executors.get(ended.executor().name());
      if (executor != null && executor.answering && recognize(executor, ended.executor(), now)) {
        attempts.reported(executor, ended.reports(), now, sets.size() > 1);
        probeUnreadable(ended.reports());
      }
    } else if (event instanceof Executor.Status status) {
      ExecutorState executor = executors.get(status.executor().name());
      if (executor != null && recognize(executor, status.executor(), now)) {
        attempts.reconcile(executor, status, now);
        executors.setOthers(executor, status.others());
        recallQueued(executor, status.queued());
      }
    }
    return dispatch(now);
  }

  /** A failed fetch is often the first sign that a node has died. */
  private void probeUnreadable(List<Executor.Report> reports) {
    for (Executor.Report report : reports) {
      if (report.outcome() instanceof Outcome.InputLost lost
          && lost.loss().store() != null
          && lost.loss().maps().length == 0) {
        probe(executors.get(lost.loss().store().node()));
      }
    }
  }

  private void probe(@Nullable ExecutorState executor) {
    if (executor != null && executor.answering) {
      effects.add(new Probe(executor.name, requireNonNull(executor.identity).store().endpoint()));
    }
  }

  /**
   * A launch waits on a node that other drivers keep busy, which gives each driver its turn there.
   * It does so only while no other node could start it.
   */
  private void recallQueued(ExecutorState busy, int queued) {
    if (queued > 0) {
      int spare =
          executors.free().stream()
              .filter(other -> other != busy)
              .mapToInt(ExecutorState::spareSlots)
              .sum();
      if (spare > 0) {
        effects.add(new Recall(busy.name, Math.min(queued, spare)));
      }
    }
  }

  /**
   * Takes in what an executor says it is, and returns false if the message is from an earlier one.
   */
  private boolean recognize(ExecutorState executor, Executor.Identity identity, long now) {
    Executor.Identity before = executor.identity;
    if (before != null
        && (identity.incarnation() < before.incarnation()
            || identity.expiries() < before.expiries()
            || identity.store().id().incarnation() < before.store().id().incarnation())) {
      return false;
    }
    executor.silentPolls = 0;
    if (executor.answering && identity.equals(before)) {
      return true;
    }
    boolean restarted = before != null && identity.incarnation() > before.incarnation();
    if (!restarted) {
      attempts.forgive(executor);
    }
    executor.writtenOff.clear();
    if (before != null && identity.expiries() > before.expiries()) {
      effects.add(new Tell(new DAGScheduler.StoreEmptied(before.store().id())));
      effects.add(new Expired(executor.name));
    }
    if (!executor.answering || before == null || !before.store().equals(identity.store())) {
      if (executor.answering && before != null) {
        tellStore(before, false);
      }
      tellStore(identity, true);
    }
    executors.change(
        executor,
        () -> {
          executor.identity = identity;
          executor.answering = true;
        });
    if (restarted) {
      attempts.loseAll(executor, "restarted", now);
    }
    effects.add(new Joined(identity));
    return true;
  }

  private void tellStore(Executor.Identity executor, boolean up) {
    effects.add(new Tell(new DAGScheduler.StoreChanged(executor.store(), up)));
  }

  private void lose(ExecutorState executor, String reason, long now) {
    if (executor.answering) {
      boolean leftCleanly = executor.slots() == 0 && executor.attempts.isEmpty();
      executors.change(executor, () -> executor.answering = false);
      tellStore(requireNonNull(executor.identity), false);
      effects.add(new Left(executor.name, leftCleanly ? "has left" : reason, leftCleanly));
      executor.writtenOff.addAll(attempts.loseAll(executor, reason, now));
    }
  }

  /**
   * Called at every poll interval. Silence is counted in polls, so a pause here condemns nobody.
   */
  public List<Effect> tick(long now) {
    polls++;
    for (ExecutorState executor : executors.all()) {
      if (executor.answering
          && ++executor.silentPolls > policy.silentPolls()
          && executor.silentPolls > (long) policy.silentPolls() * executor.patience()) {
        lose(executor, "stopped answering", now);
      } else if (executor.silentPolls > 1) {
        probe(executor);
      }
      effects.add(new Poll(executor.name, polls));
    }
    for (ExecutorState executor : executors.all()) {
      if (executor.setAside
          && (now - executor.setAsideSince >= policy.setAsideFor()
              || executors.usable().isEmpty())) {
        executors.change(executor, () -> executor.setAside = false);
      }
    }
    if (executors.usable().isEmpty()) {
      sets.values().forEach(set -> abortIfWaitedTooLong(set, now));
    } else {
      lastSeenNode = now;
    }
    if (policy.speculation() > 0 && executors.usable().size() > 1) {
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
    if (!set.closed && Math.min(now - lastSeenNode, now - set.opened) > policy.workerWait()) {
      attempts.abort(
          set,
          "There was no node to run it for "
              + Duration.ofNanos(policy.workerWait()).toSeconds()
              + " s. "
              + site.whyNoNodes()
              + "Start a node and check the master's address, or raise "
              + Setting.WORKER_WAIT
              + ".",
          Payload.NONE);
    }
  }

  /**
   * Fills free slots, and returns all effects. Afterwards no free node suits a waiting task, so
   * until there are new tasks only newly freed nodes need be tried, however many are idle.
   */
  private List<Effect> dispatch(long now) {
    Set<ExecutorState> offered = shares.takeWoken() ? executors.free() : executors.freed();
    List<TaskSet> refusing = new ArrayList<>(0);
    for (TaskSet set; !offered.isEmpty() && (set = shares.next()) != null; ) {
      boolean launched =
          (executors.areShared() && launch(set, offered, true, now))
              || launch(set, offered, false, now);
      if (!launched) {
        shares.leave(set);
        refusing.add(set);
      }
    }
    refusing.forEach(shares::enter);
    // Not clear(), whose cost follows the most that the set has ever held.
    executors.freed().removeIf(any -> true);
    List<Effect> taken = effects;
    effects = new ArrayList<>();
    return taken;
  }

  /** A node that is refused goes to the back, so the next search starts where this one ended. */
  private boolean launch(TaskSet set, Set<ExecutorState> offered, boolean onlyAtOnce, long now) {
    int wanted = set.batchSize(executors.slots());
    for (int left = offered.size(); left > 0; left--) {
      ExecutorState executor = offered.iterator().next();
      int size =
          onlyAtOnce && executor.spareSlots() == 0
              ? 0
              : Math.min(wanted, Math.max(1, MessageSizes.MOST_ATTEMPTS / executor.slots()));
      List<Integer> tasks = new ArrayList<>(size);
      for (int task; tasks.size() < size && (task = set.pending.take(executor, now)) >= 0; ) {
        tasks.add(task);
      }
      if (!tasks.isEmpty()) {
        attempts.launch(set, executor, tasks, polls, now);
        return true;
      }
      offered.remove(executor);
      offered.add(executor);
    }
    return false;
  }

  public Demand demand() {
    int waiting = 0;
    int running = 0;
    Map<String, Integer> hosts = new HashMap<>();
    for (TaskSet set : sets.values()) {
      waiting += set.pending.size();
      running += set.running.size();
      set.pending.countHosts(hosts);
    }
    List<Executor.Identity> idle = new ArrayList<>();
    for (ExecutorState executor : executors.all()) {
      if (executor.slots() > 0 && executor.busySlots == 0) {
        idle.add(requireNonNull(executor.identity));
      }
    }
    return new Demand(waiting, running, idle, hosts);
  }

  /** Returns whether no stage, attempt or kept slot is left. */
  public boolean isEmpty() {
    return sets.isEmpty()
        && shares.isEmpty()
        && executors.all().stream()
            .allMatch(executor -> executor.attempts.isEmpty() && executor.busySlots == 0);
  }
}
