package dev.kindling.cluster.membership;

import akka.actor.typed.ActorRef;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.DispatcherSelector;
import akka.actor.typed.javadsl.Behaviors;
import akka.cluster.sharding.ShardCoordinator;
import akka.cluster.sharding.typed.ShardingEnvelope;
import akka.cluster.sharding.typed.ShardingMessageExtractor;
import akka.cluster.sharding.typed.javadsl.ClusterSharding;
import akka.cluster.sharding.typed.javadsl.Entity;
import akka.cluster.sharding.typed.javadsl.EntityTypeKey;
import akka.cluster.sharding.typed.javadsl.StartEntity;
import akka.dispatch.Futures;
import dev.kindling.executor.Executor;
import dev.kindling.executor.Node;
import dev.kindling.storage.BlockManager;
import dev.kindling.util.Text;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import scala.collection.immutable.IndexedSeq;

/**
 * Executors as sharded entities. Each node asks for one entity in a shard of its own, with a slot
 * for each of its cores. The shard is placed on the node that asked, and is never moved or
 * passivated.
 *
 * <p>Drivers then talk to the entity directly. So the coordinator is needed only when a node joins,
 * and losing it delays no running job.
 */
final class ExecutorSharding {
  private static final EntityTypeKey<Executor.Command> EXECUTORS =
      EntityTypeKey.create(Executor.Command.class, "Executor");

  private final ActorRef<ShardingEnvelope<Executor.Command>> region;

  /** A name for each actor system, since a coordinator may still remember the node's last one. */
  private final String entity;

  ExecutorSharding(
      ActorSystem<?> system,
      Node node,
      ActorRef<BlockManager.Command> blockManager,
      Consumer<ActorRef<Executor.Command>> onPlaced) {
    entity = node.name() + "-" + Text.uniqueName();
    region =
        ClusterSharding.get(system)
            .init(
                Entity.of(
                        EXECUTORS,
                        shard ->
                            Behaviors.<Executor.Command>setup(
                                context -> {
                                  onPlaced.accept(context.getSelf());
                                  return Executor.create(node, blockManager);
                                }))
                    .withMessageExtractor(new ShardPerEntity())
                    .withAllocationStrategy(new WhereAsked())
                    .withEntityProps(
                        DispatcherSelector.fromConfig("akka.actor.kindling-dispatcher")));
  }

  /** Asks for this node's executor. It does no harm to ask again. */
  void request() {
    region.tell(StartEntity.create(Executor.Command.class, entity));
  }

  private static final class ShardPerEntity
      extends ShardingMessageExtractor<ShardingEnvelope<Executor.Command>, Executor.Command> {
    @Override
    public String entityId(ShardingEnvelope<Executor.Command> envelope) {
      return envelope.entityId();
    }

    @Override
    public String shardId(String entityId) {
      return entityId;
    }

    @Override
    public Executor.Command unwrapMessage(ShardingEnvelope<Executor.Command> envelope) {
      return envelope.message();
    }
  }

  private static final class WhereAsked extends ShardCoordinator.AbstractShardAllocationStrategy {
    @Override
    public scala.concurrent.Future<akka.actor.ActorRef> allocateShard(
        akka.actor.ActorRef requester,
        String shard,
        Map<akka.actor.ActorRef, IndexedSeq<String>> placed) {
      return Futures.successful(requester);
    }

    @Override
    public scala.concurrent.Future<Set<String>> rebalance(
        Map<akka.actor.ActorRef, IndexedSeq<String>> placed, Set<String> moving) {
      return Futures.successful(Set.of());
    }
  }
}
