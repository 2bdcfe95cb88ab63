package dev.kindling.cli;

import dev.kindling.spark.SparkProgram;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import picocli.CommandLine.Model.CommandSpec;

/**
 * Runs a command again with Hadoop's jars. They are large, and only a look into the program shows
 * that it needs them, by when this JVM's class path is fixed.
 */
final class HadoopRestart {
  private HadoopRestart() {}

  /** Returns the status of the second run, or nothing if none is needed or none would help. */
  static OptionalInt ifNeeded(SparkProgram program, CommandSpec spec) throws IOException {
    // The script names itself only if it has left out jars that it could add.
    String launcher = System.getProperty("cli.hadoop-launcher");
    List<String> arguments = spec.root().commandLine().getParseResult().originalArgs();
    if (launcher == null || !program.lacksHadoop(arguments)) {
      return OptionalInt.empty();
    }
    List<String> command = new ArrayList<>(List.of(launcher));
    command.addAll(arguments);
    ProcessBuilder builder = new ProcessBuilder(command).inheritIO();
    builder.environment().put("KINDLING_HADOOP", "1");
    Process child = builder.start();
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  child.destroy();
                  child.onExit().join();
                },
                "kindling-exit"));
    return OptionalInt.of(child.onExit().join().exitValue());
  }
}
