package dev.kindling;

import dev.kindling.objects.serial.Immutable;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;

/** Lets an embedded task tell its test what it did, and wait for it. Tasks share it uncopied. */
final class Witness implements Serializable, Immutable {
  private static final long serialVersionUID = 1;
  private static final Map<UUID, Witness> ALL = new ConcurrentHashMap<>();

  private final UUID id = UUID.randomUUID();
  private final transient Queue<Object> seen = new ConcurrentLinkedQueue<>();
  private final transient CountDownLatch gate = new CountDownLatch(1);

  Witness() {
    ALL.put(id, this);
  }

  <T> T see(T value) {
    seen.add(value);
    return value;
  }

  /** Notes the value, and then waits until the test opens the gate or the task is interrupted. */
  <T> T hold(T value) throws InterruptedException {
    seen.add(value);
    gate.await();
    return value;
  }

  void open() {
    gate.countDown();
  }

  int count() {
    return seen.size();
  }

  /** Returns what was seen since the last call. */
  List<Object> drain() {
    List<Object> all = new ArrayList<>();
    for (Object next = seen.poll(); next != null; next = seen.poll()) {
      all.add(next);
    }
    return all;
  }

  private Object readResolve() {
    return ALL.get(id);
  }
}
