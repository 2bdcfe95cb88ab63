package dev.kindling.testkit;

import dev.kindling.KindlingContext;
import dev.kindling.RDDActions;
import dev.kindling.driver.Driver;
import dev.kindling.driver.EmbeddedBackend;
import dev.kindling.executor.Executor;
import dev.kindling.operator.Internals;
import dev.kindling.protocol.RddId;
import dev.kindling.scheduler.LocationRegistry;
import dev.kindling.storage.BlockGroup;
import dev.kindling.storage.BlockId;
import dev.kindling.storage.BlockManager;
import dev.kindling.storage.BlockStore;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;

/**
 * Makes a context lose things, as a failure would. Each method returns once its loss has happened,
 * and throws {@link IllegalStateException} if there was nothing to lose, so that a test cannot pass
 * without its fault. Call them from the test's thread, between jobs or during one.
 */
public final class Faults {
  private static final Duration PATIENCE = Duration.ofSeconds(60);

  private final KindlingContext context;
  private final Driver driver;

  /** Aims at a context. A test with a {@link KindlingExtension} can take one as a parameter. */
  public Faults(KindlingContext context) {
    this.context = context;
    this.driver = Internals.driverOf(context);
  }

  /**
   * Loses one executor with its running tasks, cached partitions and shuffle output. Supervision
   * restarts it empty. It works on any master.
   */
  public void loseExecutor() {
    driver.requireOpen();
    LocationRegistry registry = driver.registry();
    require(
        Waiting.until(() -> !registry.members().isEmpty(), PATIENCE),
        "There is no executor to lose.");
    LocationRegistry.Member victim =
        Collections.min(
            registry.members(), Comparator.comparing(member -> member.identity().name()));
    Executor.Identity before = victim.identity();
    victim.blockManager().tell(new BlockManager.Fail("A test has lost this executor's blocks"));
    victim.executor().tell(new Executor.Fail("A test has lost this executor"));
    require(
        Waiting.until(
            () ->
                registry.members().stream()
                        .map(LocationRegistry.Member::identity)
                        .anyMatch(
                            now ->
                                now.name().equals(before.name())
                                    && now.incarnation() > before.incarnation()
                                    && !now.store().equals(before.store()))
                    && !registry.stores().contains(before.store()),
            PATIENCE),
        "The executor did not restart.");
  }

  /** Loses one partition of a persisted RDD. It needs a local master. */
  public void loseBlock(RDDActions<?> rdd, int partition) {
    if (rdd.context() != context) {
      throw new IllegalArgumentException(rdd + " belongs to another context.");
    }
    BlockStore store = store();
    RddId vertex = new RddId(rdd.id());
    require(
        store.remove(BlockGroup.of(driver.id(), vertex).block(partition)),
        "Partition "
            + partition
            + " of "
            + rdd
            + " is not cached. Persist the RDD and run an action first.");
    driver.registry().remove(vertex, partition, store.id());
  }

  /**
   * Loses what one map task wrote, in every shuffle. The engine finds out when it next tries to
   * read that. It needs a local master.
   */
  public void loseShuffleOutput(int mapPartition) {
    BlockStore store = store();
    boolean lost = false;
    for (BlockId block : store.blocks()) {
      if (block.group().kind() == BlockGroup.Kind.SHUFFLE && block.partition() == mapPartition) {
        lost |= store.remove(block);
      }
    }
    require(
        lost, "No shuffle has output of map partition " + mapPartition + ". Run an action first.");
  }

  private BlockStore store() {
    driver.requireOpen();
    if (driver.backend() instanceof EmbeddedBackend embedded) {
      return embedded.node().store();
    }
    throw new IllegalStateException(
        "Single blocks can be lost only on a local master. Use loseExecutor on "
            + context.master()
            + ".");
  }

  private static void require(boolean condition, String otherwise) {
    if (!condition) {
      throw new IllegalStateException(otherwise);
    }
  }
}
