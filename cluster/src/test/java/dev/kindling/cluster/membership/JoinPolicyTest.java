package dev.kindling.cluster.membership;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.protocol.Endpoint;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class JoinPolicyTest {
  private static final Endpoint SELF = new Endpoint("127.0.0.1", 1);
  private static final Endpoint OTHER = new Endpoint("127.0.0.1", 2);
  private static final JoinPolicy.Standing ALONE = new JoinPolicy.Standing(1, "a", 0);
  private static final JoinPolicy.Standing PAIR = new JoinPolicy.Standing(2, "b", 0);

  private static void pass(JoinPolicy joining, Duration time) {
    LongStream.range(0, NodeAgent.ticks(time)).forEach(tick -> joining.tick(Set.of()));
  }

  @Test
  void onlyASeedOrAFormerMemberStartsACluster() {
    assertThat(new JoinPolicy(SELF, () -> List.of(SELF), 100).shouldFound()).isTrue();

    JoinPolicy oneOfTwoSeeds = new JoinPolicy(SELF, () -> List.of(OTHER, SELF), 100);
    assertThat(oneOfTwoSeeds.shouldFound()).isFalse();
    pass(oneOfTwoSeeds, Duration.ofSeconds(30));
    assertThat(oneOfTwoSeeds.shouldFound()).isTrue();

    JoinPolicy follower = new JoinPolicy(SELF, () -> List.of(OTHER), 100);
    pass(follower, Duration.ofSeconds(30));
    assertThat(follower.shouldFound()).isFalse();
    follower.restart();
    pass(follower, Duration.ofSeconds(30));
    assertThat(follower.shouldFound()).isTrue();
  }

  @Test
  void aNodeInNoClusterJoinsTheFirstItFinds() {
    JoinPolicy joining = new JoinPolicy(SELF, () -> List.of(SELF), 100);

    assertThat(joining.greeted(OTHER, null, false, null, false)).isEqualTo(JoinPolicy.Step.NONE);
    assertThat(joining.greeted(OTHER, ALONE, false, null, false)).isEqualTo(JoinPolicy.Step.JOIN);
    assertThat(joining.shouldFound()).isFalse();
  }

  private static boolean yields(
      JoinPolicy.Standing ours, JoinPolicy.Standing theirs, boolean knowsUs) {
    JoinPolicy joining = new JoinPolicy(SELF, () -> List.of(SELF), 100);
    assertThat(joining.greeted(OTHER, theirs, knowsUs, ours, false))
        .isEqualTo(JoinPolicy.Step.NONE);
    return Stream.generate(() -> joining.greeted(OTHER, theirs, knowsUs, ours, false))
        .limit(20)
        .anyMatch(JoinPolicy.Step.START_AGAIN::equals);
  }

  @Test
  void exactlyOneSideOfASplitYields() {
    JoinPolicy.Standing alsoAlone = new JoinPolicy.Standing(1, "b", 0);

    assertThat(List.of(yields(ALONE, PAIR, false), yields(PAIR, ALONE, false)))
        .containsExactly(true, false);
    assertThat(List.of(yields(alsoAlone, ALONE, false), yields(ALONE, alsoAlone, false)))
        .containsExactly(true, false);
    assertThat(yields(ALONE, PAIR, true)).isFalse();
  }

  @Test
  void formerMembersAreGreetedUntilTheyAreForgotten() {
    JoinPolicy joining = new JoinPolicy(SELF, () -> List.of(SELF), 2);

    assertThat(joining.tick(Set.of(SELF, OTHER))).isEmpty();
    assertThat(joining.tick(Set.of(SELF))).containsExactly(OTHER);
    joining.tick(Set.of(SELF));
    assertThat(joining.tick(Set.of(SELF))).isEmpty();
  }

  @Test
  void aNewClusterYieldsToAnOlderOneWhateverItsSizeAndABusyNodeToNone() {
    JoinPolicy.Standing newer = new JoinPolicy.Standing(3, "a", 1);
    assertThat(List.of(yields(newer, ALONE, false), yields(ALONE, newer, false)))
        .containsExactly(true, false);
    JoinPolicy joining = new JoinPolicy(SELF, () -> List.of(SELF), 100);
    assertThat(Stream.generate(() -> joining.greeted(OTHER, PAIR, false, ALONE, true)).limit(20))
        .containsOnly(JoinPolicy.Step.NONE);
  }

  @Test
  void seedsThatAreLookedUpLaterCount() {
    List<Endpoint> seeds = new ArrayList<>();
    JoinPolicy joining = new JoinPolicy(SELF, () -> seeds, 100);
    pass(joining, Duration.ofSeconds(30));
    assertThat(joining.shouldFound()).isFalse();
    seeds.addAll(List.of(SELF, OTHER));
    assertThat(joining.tick(Set.of())).containsExactly(OTHER);
    pass(joining, Duration.ofSeconds(30));
    assertThat(joining.shouldFound()).isTrue();
  }
}
