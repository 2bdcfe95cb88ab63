package dev.kindling.cluster.node;

import dev.kindling.cluster.blocks.NodeNetwork;
import dev.kindling.executor.Node;
import dev.kindling.util.Threads;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the tasks that have called {@code System.exit}, while the JVM runs its shutdown hooks. */
final class ExitingTasks {
  private static final Logger LOG = LoggerFactory.getLogger(ExitingTasks.class);

  private ExitingTasks() {}

  /** Fails their stages, and returns whether it was a driver's code that asked the JVM to exit. */
  static boolean fail(Node node) {
    boolean found = false;
    for (Map.Entry<Thread, StackTraceElement[]> thread : Thread.getAllStackTraces().entrySet()) {
      List<StackTraceElement> exiting =
          Arrays.stream(thread.getValue())
              .dropWhile(
                  frame ->
                      !(frame.getClassName().equals("java.lang.Runtime")
                          && frame.getMethodName().equals("exit")))
              .dropWhile(frame -> frame.getClassName().startsWith("java.lang."))
              .toList();
      if (!exiting.isEmpty() && NodeNetwork.runsDriverCode(thread.getKey())) {
        found = true;
        String what =
            "called System.exit at "
                + exiting.get(0)
                + ", which ends the node's JVM. Throw an exception instead.";
        LOG.warn("A task {}", what);
        new Threads("kindling-exit").start(() -> node.failTasksOf(thread.getKey(), what));
      }
    }
    return found;
  }
}
