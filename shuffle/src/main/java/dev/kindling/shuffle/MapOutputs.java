package dev.kindling.shuffle;

import dev.kindling.protocol.ShuffleId;
import dev.kindling.storage.StoreAddress;
import dev.kindling.storage.StoreId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the {@link MapOutputTracker} knows, without the actor. One thread uses it. */
public final class MapOutputs {
  private static final class Shuffle {
    final @Nullable StoreId[] stores;
    final long[] records;
    final long[] generations;

    /** Where outputs went whose move was told before they were known to be at its origin. */
    final Map<Output, StoreId> earlyMoves = new HashMap<>(0);

    Shuffle(int maps) {
      stores = new StoreId[maps];
      records = new long[maps];
      generations = new long[maps];
    }

    void place(int map, StoreId store) {
      StoreId moved = earlyMoves.isEmpty() ? null : earlyMoves.remove(new Output(map, store));
      if (moved == null) {
        stores[map] = store;
      } else {
        place(map, moved);
      }
    }
  }

  private record Output(int map, StoreId store) {}

  private final Map<ShuffleId, Shuffle> shuffles = new HashMap<>();
  private final Map<StoreId, StoreAddress> reachable = new HashMap<>();
  private final Map<ShuffleId, MapLocations> published;
  private long generation;

  /** Tasks read finished shuffles' locations from the map, which must be safe for many threads. */
  public MapOutputs(Map<ShuffleId, MapLocations> published) {
    this.published = published;
  }

  public void update(MapOutputTracker.Update update) {
    if (update instanceof MapOutputTracker.Register register) {
      Shuffle shuffle = shuffle(register.shuffle());
      generation++;
      for (MapOutputTracker.Output output : register.outputs()) {
        shuffle.place(output.map(), output.store());
        shuffle.generations[output.map()] = generation;
        shuffle.records[output.map()] = output.records();
      }
    } else if (update instanceof MapOutputTracker.Forget forget) {
      forget(forget);
    } else if (update instanceof MapOutputTracker.Move move) {
      move(move);
    } else if (update instanceof MapOutputTracker.StoreEmptied emptied) {
      for (ShuffleId id : shuffles.keySet()) {
        forget(new MapOutputTracker.Forget(id, emptied.store(), new int[0], generation));
      }
    } else if (update instanceof MapOutputTracker.Remove remove) {
      shuffles.remove(remove.shuffle());
      published.remove(remove.shuffle());
    } else if (update instanceof MapOutputTracker.StoreUp up) {
      reachable.put(up.store().id(), up.store());
    } else if (update instanceof MapOutputTracker.StoreDown down) {
      // Its outputs stay on record: a node that was only paused brings them back.
      reachable.remove(down.store());
    }
  }

  private void forget(MapOutputTracker.Forget forget) {
    Shuffle shuffle = shuffles.get(forget.shuffle());
    if (shuffle != null) {
      IntStream maps =
          forget.maps().length == 0
              ? IntStream.range(0, shuffle.stores.length)
              : Arrays.stream(forget.maps());
      maps.filter(map -> forget.store().equals(shuffle.stores[map]))
          .filter(map -> shuffle.generations[map] <= forget.generation())
          .forEach(map -> shuffle.stores[map] = null);
    }
  }

  private void move(MapOutputTracker.Move move) {
    Shuffle shuffle = shuffles.get(move.shuffle());
    if (shuffle == null) {
      return;
    }
    for (int map : move.maps()) {
      if (move.from().equals(shuffle.stores[map])) {
        shuffle.place(map, move.to());
        shuffle.generations[map] = ++generation;
      } else {
        shuffle.earlyMoves.put(new Output(map, move.from()), move.to());
      }
    }
    if (published.containsKey(move.shuffle()) && missing(shuffle).length == 0) {
      published.put(move.shuffle(), locate(shuffle));
    }
  }

  /** Says what a stage lacks, and publishes the locations of those inputs that are whole. */
  public MapOutputTracker.Findings survey(MapOutputTracker.Question question) {
    List<ShuffleId> unfinished = new ArrayList<>();
    for (MapOutputTracker.Shuffle input : question.inputs()) {
      Shuffle shuffle = shuffle(input);
      if (missing(shuffle).length == 0) {
        published.put(input.id(), locate(shuffle));
      } else {
        unfinished.add(input.id());
      }
    }
    return new MapOutputTracker.Findings(
        question.stage(),
        question.output() == null ? new int[0] : missing(shuffle(question.output())),
        unfinished);
  }

  private Shuffle shuffle(MapOutputTracker.Shuffle named) {
    return shuffles.computeIfAbsent(named.id(), id -> new Shuffle(named.maps()));
  }

  private int[] missing(Shuffle shuffle) {
    int[] missing = new int[shuffle.stores.length];
    int count = 0;
    for (int map = 0; map < missing.length; map++) {
      if (!reachable.containsKey(shuffle.stores[map])) {
        missing[count++] = map;
      }
    }
    return Arrays.copyOf(missing, count);
  }

  private MapLocations locate(Shuffle shuffle) {
    Map<StoreId, Integer> positions = new HashMap<>();
    List<StoreAddress> stores = new ArrayList<>();
    int[] storeOfMap = new int[shuffle.stores.length];
    long records = 0;
    for (int map = 0; map < storeOfMap.length; map++) {
      storeOfMap[map] =
          positions.computeIfAbsent(
              shuffle.stores[map],
              store -> {
                stores.add(reachable.get(store));
                return stores.size() - 1;
              });
      records += shuffle.records[map];
    }
    return new MapLocations(stores, storeOfMap, records, generation);
  }

  /** Returns how many shuffles are on record. */
  public int size() {
    return shuffles.size();
  }
}
