package dev.kindling.scheduler;

import dev.kindling.core.KindlingEvent;
import dev.kindling.events.Events;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.protocol.StageId;
import dev.kindling.shuffle.MapOutputTracker;
import dev.kindling.storage.StoreAddress;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A stage that some job is waiting for, as the {@link StageGraph} follows it. */
final class Stage {
  /** The job on whose account a stage runs, with the plans of the shuffles behind it. */
  record Sponsor(Job job, Map<ShuffleId, StagePlan> plans) {}

  final StageId id;
  StagePlan plan;
  Sponsor sponsor;

  /** The stages that wait for this one, and those it waits for. */
  final Set<Stage> waiters = new LinkedHashSet<>();

  final Set<Stage> awaited = new LinkedHashSet<>();

  /** The shuffles that this stage keeps from being deleted for want of disk. */
  final Set<ShuffleId> needs = new HashSet<>();

  /** Shuffles that a task turned out to read, although a cache seemed to cover them. */
  final Set<ShuffleId> uncovered = new HashSet<>();

  /** For a job's last stage, the tasks whose results have not been passed on. */
  final BitSet undelivered = new BitSet();

  /** The tasks that the task scheduler has. */
  final BitSet outstanding = new BitSet();

  /** The tasks that succeeded after the tracker was asked, which its answer still calls missing. */
  final BitSet sinceSurvey = new BitSet();

  boolean surveying;
  boolean surveyAgain;
  int rounds;
  String lastLoss = "its output was lost";

  private int fewestLeft = Integer.MAX_VALUE;
  private int roundsWithoutProgress;

  Stage(StageId id, StagePlan plan, Sponsor sponsor) {
    this.id = id;
    this.plan = plan;
    this.sponsor = sponsor;
    if (!plan.writesShuffle()) {
      undelivered.set(0, plan.tasks());
    }
  }

  /**
   * Notes that a round begins with that many tasks left, and returns how many in a row got nowhere.
   */
  int beginRound(int left) {
    roundsWithoutProgress = left < fewestLeft ? 0 : roundsWithoutProgress + 1;
    fewestLeft = Math.min(fewestLeft, left);
    return roundsWithoutProgress;
  }

  /**
   * Returns the shuffles that its tasks will read: those that no complete cache stands in front of.
   */
  List<MapOutputTracker.Shuffle> inputs(LocationRegistry registry) {
    Set<ShuffleId> inputs = new LinkedHashSet<>(uncovered);
    BitSet seen = new BitSet();
    Deque<StagePlan.Region> open = new ArrayDeque<>(List.of(plan.regions().get(0)));
    while (!open.isEmpty()) {
      StagePlan.Region region = open.pop();
      if (region.cached() == null
          || registry.uncached(region.cached(), region.partitions()).findAny().isPresent()) {
        inputs.addAll(region.shuffles());
        for (int behind : region.regions()) {
          if (!seen.get(behind)) {
            open.add(plan.regions().get(behind));
          }
          seen.set(behind);
        }
      }
    }
    List<MapOutputTracker.Shuffle> planned = new ArrayList<>();
    for (ShuffleId input : inputs) {
      StagePlan parent = sponsor.plans().get(input);
      if (parent != null) {
        planned.add(parent.output());
      }
    }
    return planned;
  }

  void tellStarted(Events events, int tasks) {
    events.progress().stageStarted(sponsor.job().id(), id, rounds, plan.site(), tasks);
    if (events.isHeard()) {
      events.post(
          new KindlingEvent.StageStarted(
              Instant.now(),
              sponsor.job().id().value(),
              id.value(),
              rounds,
              plan.shuffleNumber(),
              plan.site(),
              plan.tasks(),
              tasks));
    }
  }

  void tellEnded(Events events, KindlingEvent.Status status) {
    events.progress().stageEnded(id);
    if (events.isHeard()) {
      events.post(
          new KindlingEvent.StageEnded(
              Instant.now(), sponsor.job().id().value(), id.value(), status));
    }
  }

  /** Returns where these tasks would find their input now. */
  List<TaskScheduler.Preference> preferences(BitSet tasks, LocationRegistry registry) {
    List<TaskScheduler.Preference> preferences = new ArrayList<>();
    for (StagePlan.Hint hint : plan.hints()) {
      if (tasks.get(hint.task())) {
        List<StoreAddress> holders =
            hint.cached().stream()
                .map(part -> registry.holders(part.rdd(), part.partition()))
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
        preferences.add(
            new TaskScheduler.Preference(
                hint.task(),
                holders.stream().map(store -> store.id().node()).toList(),
                holders.isEmpty()
                    ? hint.hosts()
                    : holders.stream().map(store -> store.endpoint().host()).toList()));
      }
    }
    return preferences;
  }
}
