package dev.kindling.scheduler;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingEvent;
import dev.kindling.executor.Executor;
import dev.kindling.executor.Outcome;
import dev.kindling.executor.Scope;
import dev.kindling.protocol.JobId;
import dev.kindling.protocol.Payload;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.protocol.StageId;
import dev.kindling.settings.Setting;
import dev.kindling.shuffle.MapOutputTracker;
import dev.kindling.shuffle.fetch.FetchFailure;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Decides which stages run: an event in, a list of effects out. One thread uses it.
 *
 * <p>It never assumes what output exists. Whenever a stage is new, has been woken by a parent, has
 * had tasks handed back, or seems done, it asks the tracker, and the answer alone says what is
 * next: wait for parents, run the missing tasks, or finish. Reuse of old shuffles and recovery
 * through any number of stages are both that one step, and a long lineage costs messages, not
 * stack.
 */
public final class StageGraph {
  public sealed interface Effect {}

  public record Survey(MapOutputTracker.Question question) implements Effect {}

  public record ToTracker(MapOutputTracker.Update update) implements Effect {}

  public record ToTasks(TaskScheduler.Order order) implements Effect {}

  public record ToJob(JobEvent event) implements Effect {}

  private final SchedulerSettings policy;
  private final LocationRegistry registry;
  private final Map<StageId, Stage> stages = new HashMap<>();
  private final Map<Scope, Stage> byScope = new HashMap<>();
  private final Deque<Stage> orphans = new ArrayDeque<>();
  private List<Effect> effects = new ArrayList<>();

  private int surveys;
  private int heldSlots;

  public StageGraph(SchedulerSettings policy, LocationRegistry registry) {
    this.policy = policy;
    this.registry = registry;
  }

  public List<Effect> submit(Job job) {
    Map<ShuffleId, StagePlan> plans = new HashMap<>();
    job.shuffles().forEach(plan -> plans.put(plan.output().id(), plan));
    start(job.last(), new Stage.Sponsor(job, plans));
    return takeEffects();
  }

  public List<Effect> cancel(JobId job, String reason) {
    Stage last = byScope.get(Scope.of(job));
    if (last != null) {
      fail(last, KindlingEvent.Status.CANCELLED, reason, Payload.NONE);
    }
    return takeEffects();
  }

  public List<Effect> reported(DAGScheduler.Report report) {
    if (report instanceof DAGScheduler.Progress progress) {
      heldSlots += progress.holdsSlot() ? 1 : 0;
      Stage stage = stages.get(progress.stage());
      if (stage != null) {
        progressed(stage, progress);
      }
    } else if (report instanceof DAGScheduler.StageFailed failure) {
      Stage stage = stages.get(failure.stage());
      if (stage != null) {
        fail(
            stage,
            KindlingEvent.Status.FAILED,
            "The stage of " + stage.plan.site() + " failed. " + failure.reason(),
            failure.cause());
      }
    } else if (report instanceof DAGScheduler.StoreEmptied emptied) {
      registry.storeEmptied(emptied.store());
      effects.add(new ToTracker(new MapOutputTracker.StoreEmptied(emptied.store())));
    } else if (report instanceof DAGScheduler.StoreChanged change) {
      if (change.up()) {
        registry.storeUp(change.store());
      } else {
        registry.storeDown(change.store().id());
      }
      effects.add(
          new ToTracker(
              change.up()
                  ? new MapOutputTracker.StoreUp(change.store())
                  : new MapOutputTracker.StoreDown(change.store().id())));
    }
    return takeEffects();
  }

  public List<Effect> surveyed(MapOutputTracker.Findings findings) {
    surveys--;
    Stage stage = stages.get(findings.stage());
    if (stage != null) {
      stage.surveying = false;
      if (stage.surveyAgain) {
        survey(stage);
      } else {
        decide(stage, findings);
      }
    }
    return takeEffects();
  }

  /** Returns whether nothing is left of any job. */
  public boolean isEmpty() {
    return stages.isEmpty() && byScope.isEmpty() && surveys == 0 && heldSlots == 0;
  }

  private Stage start(StagePlan plan, Stage.Sponsor sponsor) {
    Stage stage =
        new Stage(
            new StageId(registry.stagesMade.getAndIncrement() & Integer.MAX_VALUE), plan, sponsor);
    stages.put(stage.id, stage);
    byScope.put(plan.scope(), stage);
    if (plan.writesShuffle()) {
      need(stage, plan.output().id());
    }
    survey(stage);
    return stage;
  }

  private void need(Stage stage, ShuffleId shuffle) {
    if (stage.needs.add(shuffle)) {
      registry.need(shuffle, 1);
    }
  }

  private void survey(Stage stage) {
    stage.surveyAgain = stage.surveying;
    if (!stage.surveying && stage.awaited.isEmpty()) {
      stage.surveying = true;
      stage.sinceSurvey.clear();
      surveys++;
      List<MapOutputTracker.Shuffle> inputs = stage.inputs(registry);
      inputs.forEach(input -> need(stage, input.id()));
      effects.add(
          new Survey(
              new MapOutputTracker.Question(
                  stage.id, stage.plan.writesShuffle() ? stage.plan.output() : null, inputs)));
    }
  }

  private void decide(Stage stage, MapOutputTracker.Findings findings) {
    BitSet due = (BitSet) stage.undelivered.clone();
    for (int task : findings.missing()) {
      due.set(task);
    }
    if (due.isEmpty()) {
      finish(stage);
      return;
    }
    int left = due.cardinality();
    due.andNot(stage.sinceSurvey);
    due.andNot(stage.outstanding);
    if (due.isEmpty()) {
      if (stage.outstanding.isEmpty()) {
        survey(stage);
      }
    } else if (!findings.unfinished().isEmpty()) {
      findings.unfinished().forEach(shuffle -> awaitParent(stage, shuffle));
    } else if (stage.outstanding.isEmpty() && stage.beginRound(left) >= policy.stageAttempts()) {
      fail(
          stage,
          KindlingEvent.Status.FAILED,
          "The stage of "
              + stage.plan.site()
              + " got nowhere in "
              + policy.stageAttempts()
              + " attempts ("
              + Setting.STAGE_ATTEMPTS
              + "). The last time, "
              + stage.lastLoss
              + ".",
          Payload.NONE);
    } else {
      stage.outstanding.or(due);
      stage.tellStarted(registry.events(), due.cardinality());
      Executor.Stage run =
          new Executor.Stage(
              stage.id, stage.rounds++, stage.plan.scope(), stage.sponsor.job().properties());
      effects.add(
          new ToTasks(
              new TaskScheduler.Run(
                  stage.sponsor.job().id(),
                  run,
                  stage.plan.tasks(),
                  BitSets.toArray(due),
                  stage.preferences(due, registry))));
    }
  }

  private void awaitParent(Stage stage, ShuffleId shuffle) {
    Stage parent = byScope.get(Scope.of(shuffle));
    if (parent == null) {
      parent = start(requireNonNull(stage.sponsor.plans().get(shuffle)), stage.sponsor);
    }
    parent.waiters.add(stage);
    stage.awaited.add(parent);
  }

  private void progressed(Stage stage, DAGScheduler.Progress progress) {
    List<MapOutputTracker.Output> outputs = new ArrayList<>();
    List<JobEvent.Result> results = new ArrayList<>();
    for (DAGScheduler.Success success : progress.succeeded()) {
      stage.outstanding.clear(success.task());
      stage.sinceSurvey.set(success.task());
      if (success.outcome() instanceof Outcome.Stored stored) {
        outputs.add(new MapOutputTracker.Output(success.task(), stored.store(), stored.records()));
      } else if (success.outcome() instanceof Outcome.Delivered delivered
          && stage.undelivered.get(success.task())) {
        stage.undelivered.clear(success.task());
        results.add(new JobEvent.Result(success.task(), delivered.pages()));
      }
    }
    if (!outputs.isEmpty()) {
      effects.add(new ToTracker(new MapOutputTracker.Register(stage.plan.output(), outputs)));
    }
    if (!results.isEmpty()) {
      effects.add(new ToJob(new JobEvent.Results(stage.sponsor.job().id(), results)));
    }
    for (int task : progress.handedBack()) {
      stage.outstanding.clear(task);
    }
    for (FetchFailure.Loss loss : progress.losses()) {
      stage.uncovered.add(loss.shuffle());
      stage.lastLoss = loss.reason();
      if (loss.store() != null) {
        effects.add(
            new ToTracker(
                new MapOutputTracker.Forget(
                    loss.shuffle(), loss.store(), loss.maps(), loss.generation())));
      }
    }
    if (!stage.plan.writesShuffle() && stage.undelivered.isEmpty()) {
      finish(stage);
    } else if (progress.handedBack().length > 0 || stage.outstanding.isEmpty()) {
      survey(stage);
    }
  }

  private void finish(Stage stage) {
    if (!stage.plan.writesShuffle()) {
      effects.add(new ToJob(new JobEvent.Finished(stage.sponsor.job().id())));
    }
    List<Stage> waiters = List.copyOf(stage.waiters);
    remove(stage, KindlingEvent.Status.SUCCEEDED);
    adoptOrphans();
    waiters.forEach(this::survey);
  }

  /** Fails a stage, and so every stage and job that waits for it. */
  private void fail(Stage failed, KindlingEvent.Status status, String reason, Payload cause) {
    Deque<Stage> open = new ArrayDeque<>(List.of(failed));
    while (!open.isEmpty()) {
      Stage stage = open.pop();
      if (stages.containsKey(stage.id)) {
        if (!stage.plan.writesShuffle()) {
          effects.add(new ToJob(new JobEvent.Failed(stage.sponsor.job().id(), reason, cause)));
        }
        open.addAll(stage.waiters);
        remove(stage, status);
      }
    }
    adoptOrphans();
  }

  /** Removes a stage, and then those of its ancestors that nothing else waits for. */
  private void remove(Stage removed, KindlingEvent.Status status) {
    removed.waiters.forEach(waiter -> waiter.awaited.remove(removed));
    Deque<Stage> open = new ArrayDeque<>(List.of(removed));
    while (!open.isEmpty()) {
      Stage stage = open.pop();
      stages.remove(stage.id);
      byScope.remove(stage.plan.scope());
      stage.needs.forEach(shuffle -> registry.need(shuffle, -1));
      if (stage.rounds > 0) {
        effects.add(new ToTasks(new TaskScheduler.Close(stage.id)));
        stage.tellEnded(
            registry.events(), stage == removed ? status : KindlingEvent.Status.CANCELLED);
      }
      for (Stage parent : stage.awaited) {
        parent.waiters.remove(stage);
        if (parent.waiters.isEmpty()) {
          open.push(parent);
        } else {
          orphans.add(parent);
        }
      }
    }
  }

  /**
   * Passes shared stages whose job has ended to a job that still waits for them. Only that job's
   * code is still with the driver, and a checkpoint may have cut parents from its lineage.
   */
  private void adoptOrphans() {
    while (!orphans.isEmpty()) {
      Stage stage = orphans.remove();
      if (!stages.containsKey(stage.id) || isRunning(stage.sponsor)) {
        continue;
      }
      // If all its waiters are orphans too, it comes up again when one of them is adopted.
      stage.waiters.stream()
          .map(waiter -> waiter.sponsor)
          .filter(heir -> isRunning(heir) && heir.plans().containsKey(stage.plan.output().id()))
          .findFirst()
          .ifPresent(heir -> adopt(stage, heir));
    }
  }

  private void adopt(Stage stage, Stage.Sponsor heir) {
    stage.sponsor = heir;
    stage.plan = requireNonNull(heir.plans().get(stage.plan.output().id()));
    for (Stage parent : List.copyOf(stage.awaited)) {
      orphans.add(parent);
      if (!heir.plans().containsKey(parent.plan.output().id())) {
        stage.awaited.remove(parent);
        parent.waiters.remove(stage);
        if (parent.waiters.isEmpty()) {
          remove(parent, KindlingEvent.Status.CANCELLED);
        }
      }
    }
    survey(stage);
  }

  private boolean isRunning(Stage.Sponsor sponsor) {
    return byScope.containsKey(Scope.of(sponsor.job().id()));
  }

  private List<Effect> takeEffects() {
    if (heldSlots > 0 && surveys == 0) {
      effects.add(new ToTasks(new TaskScheduler.Resume(heldSlots)));
      heldSlots = 0;
    }
    List<Effect> taken = effects;
    effects = new ArrayList<>();
    return taken;
  }
}
