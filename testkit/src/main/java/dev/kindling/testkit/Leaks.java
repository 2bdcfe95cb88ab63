package dev.kindling.testkit;

import dev.kindling.KindlingContext;
import dev.kindling.driver.Driver;
import dev.kindling.driver.EmbeddedBackend;
import dev.kindling.executor.Node;
import dev.kindling.operator.Internals;
import dev.kindling.storage.BlockStore;
import dev.kindling.util.Text;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Finds what a test has left behind in its context. */
final class Leaks {
  /** A cancelled job needs a moment to wind down, and a busy machine a long one. */
  private static final Duration TO_SETTLE = Duration.ofSeconds(5);

  private Leaks() {}

  /** Closes the context, and returns a sentence for each leak. */
  static List<String> close(KindlingContext context) {
    Driver driver = Internals.driverOf(context);
    List<String> leaks = new ArrayList<>();
    try (context) {
      if (!Waiting.until(() -> driver.runningJobs() == 0, TO_SETTLE)) {
        leaks.add(
            "It left "
                + Text.count(driver.runningJobs(), "job")
                + " running. Wait for each FutureAction, or cancel it.");
      } else if (driver.backend() instanceof EmbeddedBackend embedded) {
        check(embedded.node(), leaks);
      }
    }
    if (!Waiting.until(() -> threadsOf(driver).isEmpty(), TO_SETTLE)) {
      leaks.add("These threads outlived the context: " + threadsOf(driver) + ".");
    }
    return leaks;
  }

  private static void check(Node node, List<String> leaks) {
    if (!Waiting.until(() -> node.runningTasks() == 0, TO_SETTLE)) {
      leaks.add(
          "It left "
              + Text.count(node.runningTasks(), "task")
              + " running after the job had ended. A long loop should ask"
              + " TaskContext.isInterrupted.");
    } else if (!Waiting.until(() -> reserved(node) <= 0, TO_SETTLE)) {
      leaks.add(
          Text.bytes(reserved(node))
              + " of memory or disk stayed reserved, by no block and no task.");
    }
  }

  private static long reserved(Node node) {
    BlockStore.Usage usage = node.store().usage();
    return usage.memory() - usage.blockMemory() + usage.disk() - usage.blockDisk();
  }

  /** Each thread of a context has the context's id in its name. */
  private static List<String> threadsOf(Driver driver) {
    return Thread.getAllStackTraces().keySet().stream()
        .map(Thread::getName)
        .filter(name -> name.contains(driver.id().toString()))
        .sorted()
        .toList();
  }
}
