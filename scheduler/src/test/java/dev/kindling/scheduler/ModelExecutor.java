package dev.kindling.scheduler;

import dev.kindling.executor.Executor;
import dev.kindling.executor.Outcome;
import dev.kindling.executor.Traffic;
import dev.kindling.protocol.AttemptId;
import dev.kindling.protocol.Payload;
import dev.kindling.protocol.RddId;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.shuffle.MapLocations;
import dev.kindling.shuffle.MapOutputTracker;
import dev.kindling.shuffle.fetch.FetchFailure;
import dev.kindling.storage.StoreAddress;
import dev.kindling.storage.StoreId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An executor and its store in a {@link Simulation}. A task's value is a hash of the values it
 * really read, from where the driver said they were, so a right result shows that all its input was
 * there.
 */
final class ModelExecutor {
  private record Block(Object owner, int partition) {}

  private static final class Batch {
    final Dispatcher.Launch launch;
    final List<Executor.Report> reports = new ArrayList<>();
    final Set<AttemptId> killed = new HashSet<>();

    Batch(Dispatcher.Launch launch) {
      this.launch = launch;
    }
  }

  final String name;
  private final Simulation world;
  private final ModelSlots slots;
  private boolean draining;
  private final Map<Block, Long> blocks = new LinkedHashMap<>();
  private final List<Batch> batches = new ArrayList<>();
  private int incarnation = 1;
  private StoreAddress store;
  private boolean dead;
  private long pausedUntil;

  ModelExecutor(Simulation world, String name, ModelSlots slots) {
    this.world = world;
    this.name = name;
    this.slots = slots;
    this.store = Plans.store(name, 0);
  }

  static long mix(long value, long input) {
    return (value ^ input) * 0x9E3779B97F4A7C15L + 1;
  }

  static long start(StagePlan plan, int task) {
    return mix(plan.site().hashCode(), task);
  }

  boolean isIdle() {
    return batches.isEmpty();
  }

  boolean isDead() {
    return dead;
  }

  void crash() {
    dead = true;
    dropBatches();
    blocks.clear();
  }

  void pause(long nanos) {
    pausedUntil = Math.max(pausedUntil, world.now + nanos);
  }

  void restart() {
    incarnation++;
    dropBatches();
  }

  private void dropBatches() {
    List<Batch> dropped = List.copyOf(batches);
    batches.clear();
    dropped.forEach(slots::remove);
  }

  /** Ends its tasks, hands its blocks to an executor that stays, and stops. */
  void leave() {
    draining = true;
    if (!batches.isEmpty()) {
      world.after(10 * Plans.MILLISECOND, () -> whenAwake(this::leave));
      return;
    }
    world.executors.values().stream()
        .filter(other -> !other.dead && !other.draining)
        .findFirst()
        .ifPresent(heir -> blocks.forEach((block, value) -> handOver(block, value, heir)));
    world.after(Plans.SECOND, this::crash);
  }

  private void handOver(Block block, long value, ModelExecutor heir) {
    world.note("handed over");
    heir.blocks.put(block, value);
    if (block.owner() instanceof ShuffleId shuffle) {
      world.toTracker(
          new MapOutputTracker.Move(
              shuffle, store.id(), heir.store.id(), new int[] {block.partition()}));
    } else {
      world.registry.add(
          (RddId) block.owner(),
          block.partition(),
          new LocationRegistry.Copy(heir.store.id(), 1, 0));
    }
  }

  void recall(int launches) {
    for (Object queued : slots.queued(this).stream().limit(launches).toList()) {
      world.note("recalled");
      batches.remove(queued);
      slots.remove(queued);
      giveBack(((Batch) queued).launch);
    }
  }

  private void giveBack(Dispatcher.Launch launch) {
    world.fromExecutor(
        new Executor.Ended(
            identity(),
            launch.tasks().stream()
                .map(
                    task ->
                        new Executor.Report(
                            task.attempt(), new Outcome.Abandoned(false), 0, Traffic.NONE))
                .toList()));
  }

  void loseStore() {
    store = Plans.store(name, store.id().incarnation() + 1);
    blocks.clear();
  }

  /** Loses a block and tells nobody, as a damaged file does. */
  void loseBlock() {
    if (!blocks.isEmpty()) {
      world.note("block removed");
      blocks.remove(List.copyOf(blocks.keySet()).get(world.random.nextInt(blocks.size())));
    }
  }

  void whenAwake(Runnable step) {
    if (world.now < pausedUntil) {
      world.after(pausedUntil - world.now, () -> whenAwake(step));
    } else if (!dead) {
      step.run();
    }
  }

  void poll(long number) {
    world.fromExecutor(
        new Executor.Status(
            identity(),
            number,
            batches.stream()
                .flatMap(batch -> batch.launch.tasks().stream())
                .map(Executor.Assignment::attempt)
                .toList(),
            slots.others(this),
            slots.queued(this).size()));
  }

  void kill(List<AttemptId> attempts) {
    batches.forEach(batch -> batch.killed.addAll(attempts));
  }

  void launch(Dispatcher.Launch launch) {
    if (launch.incarnation() != incarnation) {
      poll(-1);
    } else if (draining) {
      giveBack(launch);
    } else if (batches.stream().noneMatch(batch -> batch.launch.equals(launch))) {
      Batch batch = new Batch(launch);
      batches.add(batch);
      if (batches.size() > slots.size) {
        world.note("more batches than slots");
      }
      slots.add(this, batch, () -> next(batch));
    }
  }

  private void next(Batch batch) {
    if (!batches.contains(batch)) {
      return;
    }
    if (batch.reports.size() == batch.launch.tasks().size()) {
      batches.remove(batch);
      slots.remove(batch);
      world.fromExecutor(new Executor.Ended(identity(), batch.reports));
      return;
    }
    Executor.Assignment task = batch.launch.tasks().get(batch.reports.size());
    boolean straggles = world.random.nextDouble() < world.failureChance;
    long nanos = straggles ? 3 * Plans.SECOND : 1 + world.random.nextLong(world.taskNanos);
    world.after(
        nanos,
        () ->
            whenAwake(
                () -> {
                  if (batches.contains(batch)) {
                    Outcome outcome =
                        batch.killed.contains(task.attempt())
                            ? new Outcome.Abandoned(true)
                            : run(world.plans.get(batch.launch.stage().scope()), task.task());
                    world.note(outcome.getClass().getSimpleName());
                    batch.reports.add(
                        new Executor.Report(task.attempt(), outcome, nanos, Traffic.NONE));
                    if (outcome instanceof Outcome.InputLost) {
                      // Its report may come after the output has been rebuilt.
                      world.after(
                          world.random.nextLong(2 * Plans.SECOND),
                          () -> whenAwake(() -> next(batch)));
                    } else {
                      next(batch);
                    }
                  }
                }));
  }

  private Outcome run(StagePlan plan, int task) {
    if (world.random.nextDouble() < world.failureChance) {
      return new Outcome.Failed("bad luck", "", Payload.NONE, false);
    }
    long value;
    try {
      value = world.readsInputs ? compute(plan, task) : 0;
    } catch (FetchFailure failure) {
      return new Outcome.InputLost(failure.loss());
    }
    if (!plan.writesShuffle()) {
      return new Outcome.Delivered(new Payload(value, null));
    }
    if (world.readsInputs) {
      blocks.put(new Block(plan.output().id(), task), value);
    }
    return new Outcome.Stored(store.id(), 1);
  }

  private long compute(StagePlan plan, int task) {
    StagePlan.Region region = plan.regions().get(plan.regions().size() - 1);
    RddId cached = region.cached();
    if (cached != null) {
      for (StoreAddress holder : world.registry.holders(cached, task)) {
        Long value = read(holder.id(), new Block(cached, task));
        if (value != null) {
          world.note("read from a cache");
          return value;
        }
      }
    }
    long value = start(plan, task);
    for (ShuffleId shuffle : region.shuffles()) {
      MapLocations locations = world.registry.locations().get(shuffle);
      if (locations == null) {
        throw new FetchFailure(shuffle, null, new int[0], "its whereabouts are unknown");
      }
      for (int map = 0; map < locations.storeOfMap().length; map++) {
        StoreId holder = locations.stores().get(locations.storeOfMap()[map]).id();
        Long input = read(holder, new Block(shuffle, map));
        if (input == null) {
          throw new FetchFailure(
              shuffle,
              holder,
              reach(holder) == null ? new int[0] : new int[] {map},
              locations.generation(),
              "it is not there");
        }
        value = mix(value, input);
      }
    }
    if (cached != null) {
      blocks.put(new Block(cached, task), value);
      world.registry.add(cached, task, new LocationRegistry.Copy(store.id(), 1, 0));
    }
    return value;
  }

  private @Nullable ModelExecutor reach(StoreId id) {
    ModelExecutor holder = world.executors.get(id.node());
    return holder.dead || world.now < holder.pausedUntil || !holder.store.id().equals(id)
        ? null
        : holder;
  }

  private @Nullable Long read(StoreId id, Block block) {
    ModelExecutor holder = reach(id);
    return holder == null ? null : holder.blocks.get(block);
  }

  private Executor.Identity identity() {
    return new Executor.Identity(name, incarnation, draining ? 0 : slots.size, store);
  }
}
