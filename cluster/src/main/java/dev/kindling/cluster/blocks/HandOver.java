package dev.kindling.cluster.blocks;

import dev.kindling.core.KindlingException;
import dev.kindling.executor.DriverLink;
import dev.kindling.protocol.ShuffleId;
import dev.kindling.storage.Block;
import dev.kindling.storage.BlockGroup;
import dev.kindling.storage.BlockId;
import dev.kindling.storage.BlockStore;
import dev.kindling.storage.PageBlock;
import dev.kindling.storage.StoreAddress;
import dev.kindling.storage.StoreId;
import dev.kindling.util.Failures;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Copies one driver's blocks from a node that is leaving to those that stay, spread evenly. */
final class HandOver {
  private static final Logger LOG = LoggerFactory.getLogger(HandOver.class);

  /**
   * The driver hears of moves in batches, so a hand-over that is cut short still counts in part.
   */
  private static final int MOST_UNTOLD = 64;

  private final BlockStore store;
  private final RemotePeers peers;
  private final RemoteDriver driver;
  private final Deque<StoreAddress> targets = new ArrayDeque<>();
  private final Map<StoreId, List<Integer>> untold = new HashMap<>();

  HandOver(BlockStore store, RemotePeers peers, RemoteDriver driver) {
    this.store = store;
    this.peers = peers;
    this.driver = driver;
  }

  /** Returns how many of the blocks are now elsewhere. Caches go first: some have no lineage. */
  int run(List<BlockId> blocks) {
    Map<BlockGroup, List<BlockId>> groups =
        blocks.stream()
            .sorted(Comparator.comparing(block -> block.group().kind() == BlockGroup.Kind.SHUFFLE))
            .collect(
                Collectors.groupingBy(BlockId::group, LinkedHashMap::new, Collectors.toList()));
    int moved = 0;
    try {
      driver.session();
      targets.addAll(driver.ask(new DriverLink.OtherStores(store.id(), 0)));
      for (Map.Entry<BlockGroup, List<BlockId>> group : groups.entrySet()) {
        for (BlockId block : group.getValue()) {
          if (move(block) && ++moved % MOST_UNTOLD == 0) {
            tell(group.getKey());
          }
        }
        tell(group.getKey());
      }
    } catch (IOException | KindlingException e) {
      LOG.warn("A driver's blocks cannot be handed over: {}", Failures.describe(e));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return moved;
  }

  private boolean move(BlockId id) {
    Block block = store.hold(id);
    if (block == null) {
      return false;
    }
    try {
      for (int left = targets.size(); left > 0; left--) {
        StoreAddress target = targets.remove();
        targets.add(target);
        try {
          if (copy(id, block, target)) {
            return true;
          }
        } catch (IOException e) {
          LOG.warn("{} takes no blocks: {}", target.id().node(), e.toString());
          targets.removeLast();
        }
      }
    } catch (KindlingException e) {
      LOG.warn("A block cannot be handed over: {}", Failures.describe(e));
    } finally {
      block.release();
    }
    return false;
  }

  private boolean copy(BlockId id, Block block, StoreAddress target) throws IOException {
    if (id.group().kind() == BlockGroup.Kind.CACHE) {
      return peers.copy(target, id, store.levelOf(id), block);
    }
    boolean kept = peers.copyOutput(target, id, (PageBlock) block);
    if (kept) {
      untold.computeIfAbsent(target.id(), absent -> new ArrayList<>()).add(id.partition());
    }
    return kept;
  }

  private void tell(BlockGroup shuffle) {
    untold.forEach(
        (target, maps) ->
            driver.ask(
                new DriverLink.OutputsMoved(
                    new ShuffleId(shuffle.id()),
                    store.id(),
                    target,
                    maps.stream().mapToInt(Integer::intValue).toArray())));
    untold.clear();
  }
}
