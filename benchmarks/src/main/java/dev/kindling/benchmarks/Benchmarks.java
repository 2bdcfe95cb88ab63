package dev.kindling.benchmarks;

import dev.kindling.benchmarks.race.Race;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Unmatched;

/**
 * What {@code benchmarks/run} starts. Each command checks its answers, and fails if one is wrong.
 */
@Command(
    name = "benchmarks/run",
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    subcommands = {
      Race.class,
      TypedFiles.class,
      Scaling.class,
      BeyondMemory.class,
      Soak.class,
      Recovery.class,
      Benchmarks.Micro.class
    })
public final class Benchmarks {
  private Benchmarks() {}

  public static void main(String[] arguments) {
    System.exit(new CommandLine(new Benchmarks()).execute(arguments));
  }

  @Command(
      name = "micro",
      description = "Runs JMH on codecs, tables and sorting. Arguments go to JMH.")
  static final class Micro implements Callable<Integer> {
    @Unmatched List<String> arguments = new ArrayList<>();

    @Override
    public Integer call() throws IOException {
      org.openjdk.jmh.Main.main(arguments.toArray(String[]::new));
      return 0;
    }
  }
}
