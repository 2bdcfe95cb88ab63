package dev.kindling.scheduler;

import java.util.ArrayList;
import java.util.List;

/** A node's slots in a {@link Simulation}, which its drivers' {@link ModelExecutor}s share. */
final class ModelSlots {
  private record Launch(Object owner, Object batch, Runnable start) {}

  final int size;

  /** The first {@code size} are running, and the others wait in order. */
  private final List<Launch> launches = new ArrayList<>();

  ModelSlots(int size) {
    this.size = size;
  }

  void add(Object owner, Object batch, Runnable start) {
    launches.add(new Launch(owner, batch, start));
    if (launches.size() <= size) {
      start.run();
    }
  }

  void remove(Object batch) {
    int position = launches.stream().map(Launch::batch).toList().indexOf(batch);
    launches.remove(position);
    if (position < size && launches.size() >= size) {
      launches.get(size - 1).start().run();
    }
  }

  int others(Object owner) {
    return (int) launches.stream().filter(launch -> launch.owner() != owner).count();
  }

  List<Object> queued(Object owner) {
    return launches.stream()
        .skip(size)
        .filter(launch -> launch.owner() == owner)
        .map(Launch::batch)
        .toList();
  }
}
