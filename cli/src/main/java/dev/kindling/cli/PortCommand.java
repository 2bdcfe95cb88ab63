package dev.kindling.cli;

import dev.kindling.core.KindlingException;
import dev.kindling.spark.Gap;
import dev.kindling.spark.SparkProgram;
import dev.kindling.spark.port.Port;
import dev.kindling.util.Text;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/**
 * Ports a project's sources from Spark's API to Kindling's, or checks a jar that stays as it is.
 */
@Command(
    name = "port",
    description =
        "Port a project's Java sources from Spark to Kindling. Shows a diff, and what is left to do"
            + " by hand. With --check, list what a Spark jar uses and Kindling lacks.")
final class PortCommand implements Callable<Integer> {
  @Parameters(
      paramLabel = "PATH",
      description = "The project's folder, or one source file. With --check, the program's jar.")
  private Path path = Path.of("");

  @Option(names = "--write", description = "Change the files. Without it, nothing is written.")
  private boolean write;

  @Option(
      names = "--encoding",
      paramLabel = "CHARSET",
      description = "The sources' charset, if it is one such as Shift_JIS or GBK.")
  private @Nullable Charset encoding;

  @Option(
      names = "--check",
      description = "Check a jar that was built for Spark, without running it.")
  private boolean check;

  @Mixin private JarOptions libraries = new JarOptions();

  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public Integer call() throws IOException {
    if (check && (write || encoding != null)) {
      throw new ParameterException(
          spec.commandLine(), "--check reads a jar, so it takes neither --write nor --encoding.");
    }
    if (check) {
      return checkJar();
    }
    if (spec.commandLine().getParseResult().hasMatchedOption("--jars")
        || path.toString().endsWith(".jar")) {
      throw new ParameterException(
          spec.commandLine(), "Only sources can be ported. To check a jar, add --check.");
    }
    portSources();
    return 0;
  }

  private int checkJar() throws IOException {
    List<Path> jars = libraries.with(List.of(path.toString()), new HashMap<>());
    SparkProgram program =
        SparkProgram.read(jars, "")
            .orElseThrow(
                () ->
                    new KindlingException(
                        "No class in "
                            + path
                            + " uses Spark. Name the program's own jar, and its libraries with"
                            + " --jars."));
    OptionalInt restarted = HadoopRestart.ifNeeded(program, spec);
    if (restarted.isPresent()) {
      return restarted.getAsInt();
    }
    List<Gap> gaps = program.gaps();
    gaps.forEach(spec.commandLine().getOut()::println);
    spec.commandLine().getOut().flush();
    spec.commandLine()
        .getErr()
        .println(
            gaps.isEmpty()
                ? "Kindling has all that " + path + " uses. Run it with `kindling submit`."
                : "Found "
                    + Text.count(gaps.size(), "use")
                    + " of what Kindling lacks. The program runs until it reaches one.");
    return gaps.isEmpty() ? 0 : 1;
  }

  /** Only the diff goes to stdout, so that it can be saved as a patch. */
  private void portSources() {
    Port port = Port.of(path, encoding);
    spec.commandLine().getOut().print(port.diff());
    spec.commandLine().getOut().flush();
    if (write) {
      port.write();
    }
    PrintWriter err = spec.commandLine().getErr();
    String files = Text.count(port.changedFiles(), "file");
    if (port.changedFiles() == 0) {
      err.println("There is nothing to change.");
    } else {
      err.println(
          write
              ? "Changed " + files + "."
              : "This would change " + files + ". Add --write to do so.");
    }
    if (!port.notes().isEmpty()) {
      err.println("Left to do by hand, at these lines of the ported files:");
      port.notes().forEach(err::println);
    }
  }
}
