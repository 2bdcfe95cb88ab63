package dev.kindling.storage;

import static org.assertj.core.api.Assertions.assertThat;

import akka.actor.testkit.typed.javadsl.ActorTestKit;
import akka.actor.testkit.typed.javadsl.TestProbe;
import akka.actor.typed.ActorRef;
import com.typesafe.config.ConfigFactory;
import dev.kindling.protocol.DriverId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.settings.Settings;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

class BlockManagerTest {
  private static final Duration PATIENCE = Duration.ofSeconds(60);
  private static final BlockOwner NOBODY =
      new BlockOwner() {
        @Override
        public boolean needs(ShuffleId shuffle) {
          return false;
        }

        @Override
        public void evicted(BlockId block, long bytesOnDisk, boolean kept) {}
      };
  private static ActorTestKit kit;

  private final DriverId driver = DriverId.fresh();
  private final BlockStore store = new BlockStore("node", Settings.load(Map.of()));
  private final ActorRef<BlockManager.Command> manager =
      kit.spawn(BlockManager.create(store, Runnable::run));

  @BeforeAll
  static void startKit() {
    kit =
        ActorTestKit.create(
            ConfigFactory.parseString(
                    "akka.loglevel = OFF, akka.actor.testkit.typed.system-shutdown-default = 60s")
                .withFallback(ConfigFactory.load()));
  }

  @AfterAll
  static void stopKit() {
    kit.shutdownTestKit();
  }

  @AfterEach
  void closeStore() {
    store.close();
  }

  private BlockId put(DriverId owner, int shuffle) {
    BlockId id = BlockGroup.of(owner, new ShuffleId(shuffle)).block(0);
    try (TaskScratch scratch = store.newScratch(1)) {
      PageBlock output = scratch.spool();
      output.append(0, new byte[100]);
      store.putShuffle(id, output, NOBODY);
    }
    return id;
  }

  private BlockStore.Usage describe() {
    TestProbe<BlockStore.Usage> probe = kit.createTestProbe();
    manager.tell(new BlockManager.Describe(probe.ref()));
    return probe.receiveMessage(PATIENCE);
  }

  @Test
  void itFreesOneGroupAndSaysSo() {
    BlockId freed = put(driver, 0);
    BlockId kept = put(driver, 1);
    TestProbe<BlockManager.Freed> probe = kit.createTestProbe();
    manager.tell(new BlockManager.Free(freed.group(), probe.ref()));
    probe.expectMessage(PATIENCE, new BlockManager.Freed(freed.group()));
    assertThat(store.blocks()).containsExactly(kept);
  }

  @Test
  void itFreesOneDriversBlocksAndNoOthers() {
    put(driver, 0);
    put(driver, 1);
    BlockId kept = put(DriverId.fresh(), 0);
    manager.tell(new BlockManager.FreeDriver(driver));
    assertThat(describe().shuffleBlocks()).isEqualTo(1);
    assertThat(store.blocks()).containsExactly(kept);
  }

  @Test
  void afterAFailureItIsEmptyUnderANewIdAndServesAgain() {
    put(driver, 0);
    manager.tell(new BlockManager.Fail("a test's fault"));
    assertThat(describe().memory()).isZero();
    assertThat(store.id()).isEqualTo(new StoreId("node", 1));
    put(driver, 0);
    assertThat(describe().shuffleBlocks()).isEqualTo(1);
  }
}
