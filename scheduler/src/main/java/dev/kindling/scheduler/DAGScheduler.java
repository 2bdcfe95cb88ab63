package dev.kindling.scheduler;

import static java.util.Objects.requireNonNull;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.AbstractBehavior;
import akka.actor.typed.javadsl.ActorContext;
import akka.actor.typed.javadsl.Behaviors;
import akka.actor.typed.javadsl.Receive;
import dev.kindling.executor.Outcome;
import dev.kindling.protocol.JobId;
import dev.kindling.protocol.Message;
import dev.kindling.protocol.Payload;
import dev.kindling.protocol.StageId;
import dev.kindling.shuffle.MapOutputTracker;
import dev.kindling.shuffle.fetch.FetchFailure;
import dev.kindling.storage.StoreAddress;
import dev.kindling.storage.StoreId;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Runs the stages that jobs need, in order, and again after a loss. {@link StageGraph} decides. */
public final class DAGScheduler extends AbstractBehavior<DAGScheduler.Command> {
  public sealed interface Command extends Message {}

  public record Submit(Job job, ActorRef<JobEvent> replyTo) implements Command {}

  /** Ends a job with a {@link JobEvent.Failed} that gives this reason. */
  public record Cancel(JobId job, String reason) implements Command {}

  /** What the {@link TaskScheduler} reports. */
  public sealed interface Report extends Command {}

  /**
   * Tasks that succeeded, and tasks that cannot run until lost input is back.
   *
   * @param holdsSlot whether a slot is kept for whatever follows this stage, until {@link
   *     TaskScheduler.Resume}
   */
  public record Progress(
      StageId stage,
      List<Success> succeeded,
      int[] handedBack,
      List<FetchFailure.Loss> losses,
      boolean holdsSlot)
      implements Report {}

  public record StageFailed(StageId stage, String reason, Payload cause) implements Report {}

  public record StoreChanged(StoreAddress store, boolean up) implements Report {}

  /** A node took this driver for dead, and freed its blocks. */
  public record StoreEmptied(StoreId store) implements Report {}

  public record Success(int task, Outcome outcome) {}

  record Surveyed(MapOutputTracker.Findings findings) implements Command {}

  private final StageGraph graph;
  private final ActorRef<TaskScheduler.Command> tasks;
  private final ActorRef<MapOutputTracker.Command> tracker;
  private final ActorRef<MapOutputTracker.Findings> findings;
  private final Map<JobId, ActorRef<JobEvent>> submitters = new HashMap<>();

  public static Behavior<Command> create(
      SchedulerSettings policy,
      LocationRegistry registry,
      ActorRef<TaskScheduler.Command> tasks,
      ActorRef<MapOutputTracker.Command> tracker) {
    return Behaviors.setup(
        context -> new DAGScheduler(context, new StageGraph(policy, registry), tasks, tracker));
  }

  private DAGScheduler(
      ActorContext<Command> context,
      StageGraph graph,
      ActorRef<TaskScheduler.Command> tasks,
      ActorRef<MapOutputTracker.Command> tracker) {
    super(context);
    this.graph = graph;
    this.tasks = tasks;
    this.tracker = tracker;
    this.findings = context.messageAdapter(MapOutputTracker.Findings.class, Surveyed::new);
  }

  @Override
  public Receive<Command> createReceive() {
    return newReceiveBuilder()
        .onMessage(Surveyed.class, surveyed -> perform(graph.surveyed(surveyed.findings())))
        .onMessage(Report.class, report -> perform(graph.reported(report)))
        .onMessage(Submit.class, this::onSubmit)
        .onMessage(Cancel.class, cancel -> perform(graph.cancel(cancel.job(), cancel.reason())))
        .build();
  }

  private Behavior<Command> onSubmit(Submit submit) {
    submitters.put(submit.job().id(), submit.replyTo());
    return perform(graph.submit(submit.job()));
  }

  private Behavior<Command> perform(List<StageGraph.Effect> effects) {
    for (StageGraph.Effect effect : effects) {
      if (effect instanceof StageGraph.Survey survey) {
        tracker.tell(new MapOutputTracker.Survey(survey.question(), findings));
      } else if (effect instanceof StageGraph.ToTracker message) {
        tracker.tell(message.update());
      } else if (effect instanceof StageGraph.ToTasks message) {
        tasks.tell(message.order());
      } else if (effect instanceof StageGraph.ToJob message) {
        JobId job = message.event().job();
        requireNonNull(
                message.event() instanceof JobEvent.Results
                    ? submitters.get(job)
                    : submitters.remove(job))
            .tell(message.event());
      }
    }
    return this;
  }
}
