package dev.kindling.cli;

import dev.kindling.cli.shell.Shell;
import dev.kindling.core.KindlingException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** Starts the interactive shell. */
@Command(name = "shell", description = "Start JShell with a context named sc.")
final class ShellCommand implements Callable<Integer> {
  @Mixin private ContextOptions options = new ContextOptions();
  @Mixin private JarOptions jars = new JarOptions();

  @Override
  public Integer call() throws Exception {
    if (ModuleLayer.boot().findModule("jdk.jshell").isEmpty()) {
      throw new KindlingException("This Java has no JShell. Set JAVA_HOME to a full JDK.");
    }
    Map<String, String> values = options.values();
    List<Path> files = jars.with(List.of(), values);
    // The prompt is JShell's, and a job in the background must not draw over it.
    StatusLine.TERMINAL.allow(false);
    return Shell.run(
        () -> ContextOptions.start("shell", values), files, StatusLine.TERMINAL::allow);
  }
}
