package dev.kindling.shuffle;

import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.testkit.typed.javadsl.TestProbe;
import akka.actor.typed.ActorRef;
import com.typesafe.config.ConfigFactory;
import dev.kindling.protocol.Endpoint;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.protocol.StageId;
import dev.kindling.shuffle.MapOutputTracker.Findings;
import dev.kindling.shuffle.MapOutputTracker.Output;
import dev.kindling.storage.StoreAddress;
import dev.kindling.storage.StoreId;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MapOutputTrackerTest {
  private static final MapOutputTracker.Shuffle SHUFFLE =
      new MapOutputTracker.Shuffle(new ShuffleId(7), 3);
  private static final StoreAddress NORTH =
      new StoreAddress(new StoreId("north", 0), Endpoint.NONE);
  private static final StoreAddress SOUTH =
      new StoreAddress(new StoreId("south", 0), Endpoint.NONE);
  private static ActorTestKit kit;

  private final Map<ShuffleId, MapLocations> published = new ConcurrentHashMap<>();
  private final ActorRef<MapOutputTracker.Command> tracker =
      kit.spawn(MapOutputTracker.create(published));

  @BeforeAll
  static void startKit() {
    kit =
        ActorTestKit.create(
            ConfigFactory.parseString("akka.actor.testkit.typed.system-shutdown-default = 60s")
                .withFallback(ConfigFactory.load()));
  }

  @AfterAll
  static void stopKit() {
    kit.shutdownTestKit();
  }

  @BeforeEach
  void registerTwoOfThree() {
    tracker.tell(new MapOutputTracker.StoreUp(NORTH));
    tracker.tell(new MapOutputTracker.StoreUp(SOUTH));
    register(new Output(0, NORTH.id(), 10), new Output(2, SOUTH.id(), 5));
  }

  private void register(Output... outputs) {
    tracker.tell(new MapOutputTracker.Register(SHUFFLE, List.of(outputs)));
  }

  private Findings survey() {
    TestProbe<Findings> probe = kit.createTestProbe();
    tracker.tell(
        new MapOutputTracker.Survey(
            new MapOutputTracker.Question(new StageId(1), SHUFFLE, List.of(SHUFFLE)), probe.ref()));
    return probe.receiveMessage(Duration.ofSeconds(60));
  }

  @Test
  void locationsArePublishedOnceEveryMapHasOutput() {
    assertThat(survey().missing()).containsExactly(1);
    assertThat(survey().unfinished()).containsExactly(SHUFFLE.id());
    assertThat(published).isEmpty();
    register(new Output(1, NORTH.id(), 1), new Output(1, NORTH.id(), 1));
    assertThat(survey().unfinished()).isEmpty();
    MapLocations locations = published.get(SHUFFLE.id());
    assertThat(Arrays.stream(locations.storeOfMap()).mapToObj(locations.stores()::get))
        .containsExactly(NORTH, NORTH, SOUTH);
    assertThat(locations.records()).isEqualTo(16);
  }

  @Test
  void aStoreThatComesBackBringsItsOutputUnlessItRestarted() {
    tracker.tell(new MapOutputTracker.StoreDown(SOUTH.id()));
    tracker.tell(
        new MapOutputTracker.StoreUp(new StoreAddress(new StoreId("south", 1), Endpoint.NONE)));
    assertThat(survey().missing()).containsExactly(1, 2);
    tracker.tell(new MapOutputTracker.StoreUp(SOUTH));
    assertThat(survey().missing()).containsExactly(1);
  }

  @Test
  void aLateReportOfALossDoesNotForgetTheRerun() {
    register(new Output(0, SOUTH.id(), 10));
    tracker.tell(
        new MapOutputTracker.Forget(SHUFFLE.id(), NORTH.id(), new int[] {0}, Long.MAX_VALUE));
    assertThat(survey().missing()).containsExactly(1);
    tracker.tell(new MapOutputTracker.Forget(SHUFFLE.id(), SOUTH.id(), new int[0], Long.MAX_VALUE));
    assertThat(survey().missing()).containsExactly(0, 1, 2);
  }

  @Test
  void aRemovedShuffleLeavesNothing() {
    register(new Output(1, NORTH.id(), 1));
    assertThat(survey().missing()).isEmpty();
    tracker.tell(new MapOutputTracker.Remove(SHUFFLE.id()));
    assertThat(survey().missing()).containsExactly(0, 1, 2);
    assertThat(published).isEmpty();
  }
}
