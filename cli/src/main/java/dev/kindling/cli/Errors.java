package dev.kindling.cli;

import dev.kindling.core.KindlingException;
import dev.kindling.driver.ProgramExit;
import java.io.PrintWriter;
import java.util.Arrays;
import picocli.CommandLine;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns every failure into one message on stderr and an exit status. */
final class Errors
    implements CommandLine.IParameterExceptionHandler, CommandLine.IExecutionExceptionHandler {
  @Override
  public int handleParseException(ParameterException mistake, String[] arguments) {
    CommandLine command = mistake.getCommandLine();
    if (arguments.length == 0) {
      command.usage(command.getErr());
      return ExitCode.USAGE;
    }
    command.getErr().println("kindling: " + mistake.getMessage());
    UnmatchedArgumentException.printSuggestions(mistake, command.getErr());
    command.getErr().println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    return ExitCode.USAGE;
  }

  @Override
  public int handleExecutionException(Exception failure, CommandLine command, ParseResult parsed) {
    return report(failure, command.getErr());
  }

  static int report(Throwable failure, PrintWriter err) {
    if (Interruption.hasHappened()) {
      // The job was cancelled as asked, and the JVM's exit status names the signal.
      return ExitCode.SOFTWARE;
    }
    if (Logging.isVerbose()) {
      failure.printStackTrace(err);
    }
    err.println("kindling: " + describe(failure));
    new ProgramExit(ExitCode.SOFTWARE, describe(failure)).report();
    return ExitCode.SOFTWARE;
  }

  private static String describe(Throwable failure) {
    if (failure instanceof OutOfMemoryError) {
      return "The JVM ran out of memory ("
          + failure.getMessage()
          + "). Give it a larger heap, as in JAVA_OPTS=-Xmx4g.";
    }
    if (failure instanceof KindlingException) {
      return String.valueOf(failure.getMessage());
    }
    if (failure instanceof NoClassDefFoundError
        && failure.getCause() instanceof ClassNotFoundException missing) {
      return "The class " + missing.getMessage() + " is missing. Name its jar with --jars.";
    }
    Throwable thrown =
        failure instanceof ExceptionInInitializerError && failure.getCause() != null
            ? failure.getCause()
            : failure;
    // Classes of the JDK are in named modules.
    String place =
        Arrays.stream(thrown.getStackTrace())
            .filter(
                frame ->
                    frame.getModuleName() == null
                        && !frame.getClassName().startsWith("dev.kindling.")
                        && !frame.getClassName().startsWith("picocli."))
            .findFirst()
            .map(frame -> " (" + frame.getFileName() + ":" + frame.getLineNumber() + ")")
            .orElse("");
    return thrown + place + ". KINDLING_LOG=info shows the stack trace.";
  }
}
