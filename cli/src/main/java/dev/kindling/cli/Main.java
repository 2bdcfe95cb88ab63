package dev.kindling.cli;

import dev.kindling.driver.ProgramExit;
import dev.kindling.examples.Example;
import dev.kindling.util.Version;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.nio.charset.StandardCharsets;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The root command. */
@Command(
    name = "kindling",
    description = "Runs RDD programs, in one JVM or on a cluster.",
    mixinStandardHelpOptions = true,
    versionProvider = Main.Versions.class,
    scope = ScopeType.INHERIT)
public final class Main {
  private Main() {}

  /** Exits with 0, with 1 if the command failed, or with 2 if it was not understood. */
  public static void main(String[] arguments) {
    Interruption.protect(Thread.currentThread());
    ProgramExit.expect();
    if (StatusLine.isTerminal()) {
      System.setOut(new PrintStream(stream(FileDescriptor.out), true, StandardCharsets.UTF_8));
      System.setErr(new PrintStream(stream(FileDescriptor.err), true, StandardCharsets.UTF_8));
    }
    int status = run(writer(FileDescriptor.out), writer(FileDescriptor.err), arguments);
    ProgramExit.exiting(status);
    // As under java, a submitted program lives on for as long as its other threads do.
    if (status != 0 || !isSubmit(arguments)) {
      System.exit(status);
    }
  }

  private static boolean isSubmit(String[] arguments) {
    return arguments.length > 0 && arguments[0].equals("submit");
  }

  /** Results are UTF-8, as saved files are, whatever the locale. */
  private static PrintWriter writer(FileDescriptor descriptor) {
    return new PrintWriter(stream(descriptor), false, StandardCharsets.UTF_8);
  }

  private static OutputStream stream(FileDescriptor descriptor) {
    return StatusLine.TERMINAL.beneath(new FileOutputStream(descriptor));
  }

  /** Returns the root command, with all the others beneath it. */
  public static CommandLine commands() {
    return new CommandLine(new Main())
        .addSubcommand(ExampleCommand.withAll(Example.all()))
        .addSubcommand(SubmitCommand.create())
        .addSubcommand(new PortCommand())
        .addSubcommand(new ShellCommand())
        .addSubcommand(new NodeCommand())
        .addSubcommand(new StatusCommand())
        .addSubcommand(new CertificatesCommand())
        .addSubcommand(new ClasspathCommand());
  }

  static int run(PrintWriter out, PrintWriter err, String... arguments) {
    Errors errors = new Errors();
    // Describing the other commands would add a quarter of a second to each program.
    CommandLine root =
        (isSubmit(arguments)
                ? new CommandLine(new Main()).addSubcommand(SubmitCommand.create())
                : commands())
            .setOut(out)
            .setErr(err)
            .setExpandAtFiles(false)
            .setCaseInsensitiveEnumValuesAllowed(true)
            .setParameterExceptionHandler(errors)
            .setExecutionExceptionHandler(errors);
    try {
      return root.execute(arguments);
    } catch (Error e) {
      return Errors.report(e, err);
    } finally {
      out.flush();
      err.flush();
    }
  }

  static final class Versions implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {"kindling " + Version.current()};
    }
  }
}
