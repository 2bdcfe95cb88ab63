package dev.kindling.scheduler;

import static java.util.Objects.requireNonNull;

import dev.kindling.executor.Executor;
import dev.kindling.protocol.AttemptId;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** An executor, as the {@link Dispatcher} follows it. */
final class ExecutorState {
  final String name;

  /** What it last said it was. It is usable only while {@code answering}. */
  Executor.@Nullable Identity identity;

  boolean answering;
  final Map<AttemptId, Attempt> attempts = new LinkedHashMap<>();

  /**
   * The attempts that were written off when it fell silent. If it was only paused, they do not
   * count.
   */
  final List<Attempt> writtenOff = new ArrayList<>();

  int busySlots;

  /** The slots that other drivers held or waited for at the last poll. */
  int others;

  int silentPolls;

  /** How many tasks failed here and then succeeded elsewhere. */
  int strikes;

  long lastStrike;

  boolean setAside;
  long setAsideSince;

  ExecutorState(String name) {
    this.name = name;
  }

  int slots() {
    return answering && identity != null ? identity.slots() : 0;
  }

  /** Returns how many more tasks would start here at once. */
  int spareSlots() {
    return Math.max(0, slots() - busySlots - others);
  }

  /** Returns how many times longer than usual it may be silent. */
  int patience() {
    return attempts.values().stream()
        .mapToInt(attempt -> attempt.set.patience(attempt.task))
        .max()
        .orElse(1);
  }

  String rack() {
    return requireNonNull(identity).rack();
  }

  String host() {
    return requireNonNull(identity).store().endpoint().host();
  }
}
