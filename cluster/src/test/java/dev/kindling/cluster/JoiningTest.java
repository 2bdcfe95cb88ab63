package dev.kindling.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.kindling.protocol.Endpoint;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class JoiningTest {
  private static final Endpoint SELF = new Endpoint("127.0.0.1", 1);
  private static final Endpoint OTHER = new Endpoint("127.0.0.1", 2);
  private static final Joining.Standing ALONE = new Joining.Standing(1, "a");
  private static final Joining.Standing PAIR = new Joining.Standing(2, "b");

  private static void pass(Joining joining, Duration time) {
    LongStream.range(0, Gate.ticks(time)).forEach(tick -> joining.tick(Set.of()));
  }

  @Test
  void onlyASeedOrAFormerMemberStartsACluster() {
    assertThat(new Joining(SELF, List.of(SELF), 100).shouldFound()).isTrue();

    Joining oneOfTwoSeeds = new Joining(SELF, List.of(OTHER, SELF), 100);
    assertThat(oneOfTwoSeeds.shouldFound()).isFalse();
    pass(oneOfTwoSeeds, Duration.ofSeconds(30));
    assertThat(oneOfTwoSeeds.shouldFound()).isTrue();

    Joining follower = new Joining(SELF, List.of(OTHER), 100);
    pass(follower, Duration.ofSeconds(30));
    assertThat(follower.shouldFound()).isFalse();
    follower.restart();
    pass(follower, Duration.ofSeconds(30));
    assertThat(follower.shouldFound()).isTrue();
  }

  @Test
  void aNodeInNoClusterJoinsTheFirstItFinds() {
    Joining joining = new Joining(SELF, List.of(SELF), 100);

    assertThat(joining.greeted(OTHER, null, false, null)).isEqualTo(Joining.Step.NONE);
    assertThat(joining.greeted(OTHER, ALONE, false, null)).isEqualTo(Joining.Step.JOIN);
    assertThat(joining.shouldFound()).isFalse();
  }

  private static boolean yields(Joining.Standing ours, Joining.Standing theirs, boolean knowsUs) {
    Joining joining = new Joining(SELF, List.of(SELF), 100);
    assertThat(joining.greeted(OTHER, theirs, knowsUs, ours)).isEqualTo(Joining.Step.NONE);
    return Stream.generate(() -> joining.greeted(OTHER, theirs, knowsUs, ours))
        .limit(20)
        .anyMatch(Joining.Step.START_AGAIN::equals);
  }

  @Test
  void exactlyOneSideOfASplitYields() {
    Joining.Standing alsoAlone = new Joining.Standing(1, "b");

    assertThat(List.of(yields(ALONE, PAIR, false), yields(PAIR, ALONE, false)))
        .containsExactly(true, false);
    assertThat(List.of(yields(alsoAlone, ALONE, false), yields(ALONE, alsoAlone, false)))
        .containsExactly(true, false);
    assertThat(yields(ALONE, PAIR, true)).isFalse();
  }

  @Test
  void formerMembersAreGreetedUntilTheyAreForgotten() {
    Joining joining = new Joining(SELF, List.of(SELF), 2);

    assertThat(joining.tick(Set.of(SELF, OTHER))).isEmpty();
    assertThat(joining.tick(Set.of(SELF))).containsExactly(OTHER);
    joining.tick(Set.of(SELF));
    assertThat(joining.tick(Set.of(SELF))).isEmpty();
  }
}
