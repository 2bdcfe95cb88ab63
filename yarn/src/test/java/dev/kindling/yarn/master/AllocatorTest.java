package dev.kindling.yarn.master;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.cluster.node.ClusterNode;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Settings;
import dev.kindling.yarn.container.Messages;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.hadoop.yarn.api.records.ContainerExitStatus;
import org.junit.jupiter.api.Test;

class AllocatorTest {
  private static final Endpoint A = new Endpoint("a", 1);
  private static final Endpoint B = new Endpoint("b", 1);

  private final Allocator allocator = new Allocator(Settings.load(Map.of()));

  private void want(int nodes) {
    allocator.demanded(new Messages.Demand(nodes, Set.of()));
  }

  private void lose(int status, int minute) {
    assertThat(allocator.granted("c", "host")).isTrue();
    allocator.ended("c", status, "its own words", Duration.ofMinutes(minute).toNanos());
  }

  @Test
  void containersBeyondTheDemandAreRefused() {
    want(2);
    assertThat(allocator.granted("1", "a")).isTrue();
    assertThat(allocator.missing()).isEqualTo(1);
    want(1);
    assertThat(allocator.granted("2", "b")).isFalse();
    allocator.ended("2", ContainerExitStatus.ABORTED, "released", 0);
    assertThat(allocator.supply())
        .isEqualTo(new Messages.Supply(1, Set.of(), Set.of(), List.of(), null));
  }

  @Test
  void theFirstNodeStartsTheClusterAndTheNextJoinsIt() {
    want(2);
    allocator.granted("1", "a");
    allocator.granted("2", "b");
    assertThat(allocator.joined("2", B)).containsExactly(B);
    assertThat(allocator.joined("1", A)).containsExactly(B, A);
  }

  @Test
  void aNodeThatIsGivenBackIsToldOnceAndIsNoLoss() {
    want(1);
    allocator.granted("1", "a");
    allocator.joined("1", A);
    assertThat(allocator.demanded(new Messages.Demand(0, Set.of(A, B)))).containsExactly("1");
    assertThat(allocator.demanded(new Messages.Demand(1, Set.of(A)))).isEmpty();
    assertThat(allocator.supply().retiring()).containsExactly(A);
    assertThat(allocator.missing()).isEqualTo(1);
    allocator.ended("1", 0, "", 0);
    assertThat(allocator.supply())
        .isEqualTo(new Messages.Supply(0, Set.of(), Set.of(), List.of(), null));
  }

  @Test
  void lostContainersAreReplacedUpToTheLimit() {
    want(1);
    lose(ContainerExitStatus.PREEMPTED, 0);
    lose(137, 1);
    lose(ContainerExitStatus.ABORTED, 2);
    Messages.Supply supply = allocator.supply();
    assertThat(supply.failure()).isNull();
    assertThat(supply.losses()).hasSize(3).allMatch(loss -> loss.endsWith("its own words"));
    assertThat(supply.losses().get(0)).contains("c on host was preempted");
    assertThat(allocator.supply().losses()).isEmpty();

    lose(ContainerExitStatus.KILLED_EXCEEDED_PMEM, 3);
    assertThat(allocator.missing()).isZero();
    assertThat(allocator.supply().failure())
        .contains("lost 4 containers", "kindling.yarn.memory-overhead", "its own words");
  }

  @Test
  void aNodeThatAsksForANewJvmIsReplacedAndIsNoLoss() {
    want(1);
    IntStream.range(0, 20).forEach(minute -> lose(ClusterNode.START_AGAIN, minute));
    assertThat(allocator.missing()).isOne();
    assertThat(allocator.supply().losses()).hasSize(20).allMatch(loss -> loss.contains("its heap"));
  }

  @Test
  void requestsFollowTheWaitingTasksAndSpareHostsThatHaveNodes() {
    Allocator single = new Allocator(Settings.load(Map.of("kindling.yarn.node-cores", "1")));
    single.demanded(new Messages.Demand(3, Set.of(), Map.of("a", 50, "b", 30, "c", 20)));
    assertThat(single.requests()).containsExactly("a", "b", "a");
    single.granted("1", "b");
    single.granted("2", "a");
    single.demanded(new Messages.Demand(4, Set.of(), Map.of("a", 50, "b", 30, "c", 20)));
    assertThat(single.requests()).containsExactly("a", "c");
    single.demanded(new Messages.Demand(5, Set.of(), Map.of("c", 1)));
    assertThat(single.requests()).containsExactly("c", "", "");
  }

  @Test
  void oldLossesAreForgotten() {
    want(1);
    IntStream.range(0, 20).forEach(loss -> lose(1, 25 * loss));
    assertThat(allocator.supply().failure()).isNull();
  }
}
