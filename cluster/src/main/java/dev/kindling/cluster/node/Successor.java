package dev.kindling.cluster.node;

import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Settings;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/**
 * Runs a node again in a child JVM, once a task has filled this one's heap or called {@code
 * System.exit}. A JVM cannot call off its shutdown, but a hook can put it off: this process then
 * only waits, passes on SIGTERM, and keeps the process id that the operator knows.
 */
final class Successor {
  /** Agents, ports and log files belong to this process, which still has them. */
  private static final Pattern OWN_FLAGS =
      Pattern.compile("-(agentlib|agentpath|javaagent|Xrunjdwp|Dcom.sun.management).*");

  private Successor() {}

  /** Returns the status with which the last child ended. */
  static int run(Settings settings, int port, List<Endpoint> seeds, int cores)
      throws IOException, InterruptedException {
    List<String> command =
        new ArrayList<>(
            List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
    ManagementFactory.getRuntimeMXBean().getInputArguments().stream()
        .filter(OWN_FLAGS.asMatchPredicate().negate())
        .forEach(command::add);
    command.addAll(
        List.of(
            "-cp",
            System.getProperty("java.class.path"),
            ChildNode.class.getName(),
            String.valueOf(port),
            String.valueOf(cores)));
    seeds.forEach(seed -> command.add(seed.toString()));
    // Gives the heap back, since the child needs as much. The serial collector does so in steps.
    for (int step = 0; step < 4; step++) {
      System.gc();
    }
    int status = ClusterNode.START_AGAIN;
    boolean signalled = isSignalled();
    while (status == ClusterNode.START_AGAIN && !signalled) {
      Process child =
          new ProcessBuilder(command)
              .inheritIO()
              .redirectInput(ProcessBuilder.Redirect.PIPE)
              .start();
      ChildNode.sendSettings(child, settings.export());
      while (!child.waitFor(250, TimeUnit.MILLISECONDS)) {
        if (!signalled && isSignalled()) {
          signalled = true;
          // Process.destroy would also close its input, which ends it without a hand-over.
          child.toHandle().destroy();
        }
      }
      status = child.exitValue();
    }
    return status;
  }

  /** A signal's handler asks for a shutdown, and waits behind the one that is under way. */
  private static boolean isSignalled() {
    return Thread.getAllStackTraces().keySet().stream()
        .anyMatch(thread -> thread.getName().matches("SIG(TERM|INT|HUP) handler"));
  }
}
