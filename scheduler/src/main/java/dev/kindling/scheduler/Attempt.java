package dev.kindling.scheduler;

import dev.kindling.protocol.AttemptId;

/** An attempt that has been sent to an executor and not reported yet. */
final class Attempt {
  /** A slot, which is busy until the last attempt of its batch is reported. */
  static final class Slot {
    final long since;
    int attempts;

    /** How long the attempts that have been reported took, for listeners. */
    long worked;

    Slot(long since, int attempts) {
      this.since = since;
      this.attempts = attempts;
    }
  }

  final AttemptId id;
  final TaskSet set;
  final int task;
  final ExecutorState executor;
  final Slot slot;

  /**
   * The last poll sent before it. An answer to a later one that does not list it proves it lost.
   */
  final long poll;

  /** Whether its result is no longer wanted. It keeps its slot until it has really stopped. */
  boolean killed;

  /** How many attempts at its task came before it. */
  int number;

  Attempt(AttemptId id, TaskSet set, int task, ExecutorState executor, Slot slot, long poll) {
    this.id = id;
    this.set = set;
    this.task = task;
    this.executor = executor;
    this.slot = slot;
    this.poll = poll;
  }
}
