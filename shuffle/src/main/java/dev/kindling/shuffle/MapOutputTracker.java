package dev.kindling.shuffle;

import akka.actor.typed.ActorRef;
import akka.actor.typed.Behavior;
import akka.actor.typed.javadsl.Behaviors;
import dev.kindling.protocol.Message;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.protocol.StageId;
import dev.kindling.storage.StoreAddress;
import dev.kindling.storage.StoreId;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Knows which store holds the output of each map task. Its state grows with the number of map
 * tasks, not with maps times reducers: a reducer asks each store for its section, whatever the
 * size.
 */
public final class MapOutputTracker {
  public sealed interface Command extends Message {}

  /** A change to what is known. */
  public sealed interface Update extends Command {}

  public record Register(Shuffle shuffle, List<Output> outputs) implements Update {}

  /**
   * These maps' outputs are not in the store after all. No maps means all of the shuffle's there.
   * Output that was registered after that generation of {@link MapLocations} is not meant.
   */
  public record Forget(ShuffleId shuffle, StoreId store, int[] maps, long generation)
      implements Update {}

  /** A node that is leaving has handed these maps' outputs to another. */
  public record Move(ShuffleId shuffle, StoreId from, StoreId to, int[] maps) implements Update {}

  /** A store has freed all of this driver's blocks. */
  public record StoreEmptied(StoreId store) implements Update {}

  public record Remove(ShuffleId shuffle) implements Update {}

  public record StoreUp(StoreAddress store) implements Update {}

  public record StoreDown(StoreId store) implements Update {}

  public record Survey(Question question, ActorRef<Findings> replyTo) implements Command {}

  /** What a stage writes, unless it is a job's last, and what it reads. */
  public record Question(StageId stage, @Nullable Shuffle output, List<Shuffle> inputs) {}

  /** The stage's own maps that have no output, and its inputs that lack any. */
  public record Findings(StageId stage, int[] missing, List<ShuffleId> unfinished)
      implements Message {}

  public record Shuffle(ShuffleId id, int maps) {}

  public record Output(int map, StoreId store, long records) {}

  private MapOutputTracker() {}

  public static Behavior<Command> create(Map<ShuffleId, MapLocations> published) {
    return Behaviors.setup(
        context -> {
          MapOutputs outputs = new MapOutputs(published);
          return Behaviors.receiveMessage(
              command -> {
                if (command instanceof Survey survey) {
                  survey.replyTo().tell(outputs.survey(survey.question()));
                } else {
                  outputs.update((Update) command);
                }
                return Behaviors.same();
              });
        });
  }
}
