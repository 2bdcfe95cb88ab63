package dev.kindling.yarn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Settings;
import dev.kindling.yarn.container.Messages;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ScalingTest {
  private static final Endpoint A = new Endpoint("a", 1);
  private static final Endpoint B = new Endpoint("b", 1);
  private static final Endpoint C = new Endpoint("c", 1);
  private static final Set<Endpoint> ALL = Set.of(A, B, C);

  private static Scaling scaling(int nodes, int least, int most) {
    return new Scaling(
        Settings.load(
            Map.of(
                "kindling.yarn.nodes", "" + nodes,
                "kindling.yarn.min-nodes", "" + least,
                "kindling.yarn.max-nodes", "" + most,
                "kindling.yarn.node-cores", "2")),
        0);
  }

  private static long second(int second) {
    return Duration.ofSeconds(second).toNanos();
  }

  private static Messages.Supply supply(Set<Endpoint> running, Set<Endpoint> retiring) {
    return new Messages.Supply(0, running, retiring, List.of(), null);
  }

  private static int whileWaiting(Scaling scaling, int tasks, int second) {
    Scaling.Load load = new Scaling.Load(tasks, 2, Set.of(), false);
    return scaling.next(load, supply(Set.of(A), Set.of()), second(second)).nodes();
  }

  private static Messages.Demand whileIdle(
      Scaling scaling, Set<Endpoint> idle, Set<Endpoint> running, int second) {
    return scaling.next(
        new Scaling.Load(0, 0, idle, false), supply(running, Set.of()), second(second));
  }

  @Test
  void aFixedNumberNeitherGrowsNorShrinks() {
    Scaling scaling = scaling(3, 0, 0);
    assertThat(whileWaiting(scaling, 1000, 10)).isEqualTo(3);
    whileIdle(scaling, ALL, ALL, 11);
    assertThat(whileIdle(scaling, ALL, ALL, 1000)).isEqualTo(new Messages.Demand(3, Set.of()));
  }

  @Test
  void theFirstDemandIsWithinTheLimits() {
    assertThat(scaling(2, 5, 9).wanted()).isEqualTo(5);
    assertThat(scaling(20, 5, 9).wanted()).isEqualTo(9);
    assertThatThrownBy(() -> scaling(2, 3, 0)).hasMessageContaining("max-nodes must be at least");
  }

  @Test
  void demandDoublesEachSecondUpToTheMost() {
    Scaling scaling = scaling(1, 1, 10);
    assertThat(IntStream.of(0, 1, 1, 2, 3, 4, 5).map(time -> whileWaiting(scaling, 100, time)))
        .containsExactly(1, 2, 2, 4, 8, 10, 10);
  }

  @Test
  void demandStopsAtWhatWouldRunEveryTask() {
    Scaling scaling = scaling(1, 1, 10);
    assertThat(IntStream.of(1, 2, 3).map(time -> whileWaiting(scaling, 3, time)))
        .containsExactly(2, 3, 3);
  }

  @Test
  void requestsAreWithdrawnWhenNoTaskWaitsAnyMore() {
    Scaling scaling = scaling(4, 1, 10);
    assertThat(whileIdle(scaling, Set.of(), Set.of(), 5).nodes()).isEqualTo(4);
    assertThat(whileWaiting(scaling, 100, 6)).isEqualTo(8);
    assertThat(whileIdle(scaling, Set.of(), Set.of(A, B), 7).nodes()).isEqualTo(2);
  }

  @Test
  void onlyNodesThatStayedIdleAreGivenBackAndNotBelowTheLeast() {
    Scaling scaling = scaling(3, 2, 3);
    whileIdle(scaling, ALL, ALL, 0);
    whileIdle(scaling, Set.of(A, B), ALL, 30);
    assertThat(whileIdle(scaling, ALL, ALL, 59).retire()).isEmpty();
    Messages.Demand demand = whileIdle(scaling, ALL, ALL, 60);
    assertThat(demand.nodes()).isEqualTo(2);
    assertThat(demand.retire()).hasSize(1).isSubsetOf(A, B);
  }

  @Test
  void theLastNodeStaysToTakeBlocksAndToKeepACache() {
    Scaling scaling = scaling(3, 0, 3);
    whileIdle(scaling, ALL, ALL, 0);
    assertThat(whileIdle(scaling, ALL, ALL, 60).retire()).hasSize(2);
    Set<Endpoint> last = Set.of(A);
    Scaling.Load plain = new Scaling.Load(0, 0, last, false);
    Scaling.Load cached = new Scaling.Load(0, 0, last, true);
    assertThat(scaling.next(plain, supply(last, Set.of(B)), second(61)).retire()).isEmpty();
    assertThat(scaling.next(cached, supply(last, Set.of()), second(62)).retire()).isEmpty();
    assertThat(whileIdle(scaling, last, last, 63)).isEqualTo(new Messages.Demand(0, last));
    assertThat(whileWaiting(scaling, 1, 63)).isEqualTo(1);
  }
}
