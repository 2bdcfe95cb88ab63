package dev.kindling.cli.shell;

import static java.util.Objects.requireNonNull;

import dev.kindling.KindlingContext;
import dev.kindling.util.Version;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import jdk.jshell.spi.ExecutionControl;
import jdk.jshell.spi.ExecutionControlProvider;
import jdk.jshell.spi.ExecutionEnv;
import jdk.jshell.tool.JavaShellToolBuilder;
import org.jspecify.annotations.Nullable;

/** The JDK's own JShell tool, with its editing and commands, over an {@link Evaluator}. */
public final class Shell {
  /** JShell makes the provider itself and the first snippet finds {@code sc}, both through this. */
  private static volatile @Nullable Shell current;

  private final Supplier<KindlingContext> contexts;
  private final Consumer<Boolean> onBusy;
  private volatile Evaluator evaluator;
  private boolean handedOver;

  private Shell(Supplier<KindlingContext> contexts, Consumer<Boolean> onBusy) throws IOException {
    this.contexts = contexts;
    this.onBusy = onBusy;
    // Before JShell starts, which would bury a bad setting under a message of its own.
    evaluator = Evaluator.start(contexts, onBusy);
  }

  /**
   * Runs the shell until the user leaves, and returns its exit status.
   *
   * @param onBusy told when a snippet begins and ends
   */
  public static int run(
      Supplier<KindlingContext> contexts, List<Path> jars, Consumer<Boolean> onBusy)
      throws Exception {
    Shell shell = new Shell(contexts, onBusy);
    current = shell;
    History history =
        new History(Path.of(System.getProperty("user.home"), ".kindling", "shell-history"));
    Path startup = Files.createTempFile("kindling-startup-", ".jsh");
    startup.toFile().deleteOnExit();
    try (InputStream script = requireNonNull(Shell.class.getResourceAsStream("startup.jsh"))) {
      Files.write(startup, script.readAllBytes());
    }
    String classPath =
        Stream.concat(
                Stream.of(System.getProperty("java.class.path")), jars.stream().map(Path::toString))
            .collect(Collectors.joining(File.pathSeparator));
    System.out.println(
        "|  Kindling "
            + Version.current()
            + ": sc is a KindlingContext on "
            + context().master()
            + ".");
    try {
      return JavaShellToolBuilder.builder()
          .persistence(history.entries())
          .interactiveTerminal(true)
          .start(
              "--execution",
              Provider.NAME,
              "--startup",
              startup.toString(),
              "--class-path",
              classPath);
    } finally {
      history.save();
      shell.evaluator.close();
    }
  }

  /** Returns the value of {@code sc}. */
  public static KindlingContext context() {
    return requireNonNull(current).evaluator.context();
  }

  private synchronized Evaluator nextEvaluator() throws IOException {
    if (handedOver) {
      evaluator = Evaluator.start(contexts, onBusy);
    }
    handedOver = true;
    return evaluator;
  }

  /** The service through which JShell gets its evaluator. */
  public static final class Provider implements ExecutionControlProvider {
    private static final String NAME = "kindling";

    /** JShell finds this class as a service. */
    public Provider() {}

    @Override
    public String name() {
      return NAME;
    }

    @Override
    public ExecutionControl generate(ExecutionEnv environment, Map<String, String> parameters)
        throws IOException {
      return requireNonNull(current).nextEvaluator();
    }
  }
}
