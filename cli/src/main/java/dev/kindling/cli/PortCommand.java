package dev.kindling.cli;

import dev.kindling.spark.port.Port;
import dev.kindling.util.Text;
import java.io.PrintWriter;
import java.nio.charset.Charset;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Ports a project's sources from Spark's API to Kindling's. */
@Command(
    name = "port",
    description =
        "Port a project's Java sources from Spark to Kindling. Shows a diff, and what is left to do"
            + " by hand.")
final class PortCommand implements Runnable {
  @Parameters(paramLabel = "FOLDER", description = "The project's folder, or one source file.")
  private Path path = Path.of("");

  @Option(names = "--write", description = "Change the files. Without it, nothing is written.")
  private boolean write;

  @Option(
      names = "--encoding",
      paramLabel = "CHARSET",
      description = "The sources' charset, if it is one such as Shift_JIS or GBK.")
  private @Nullable Charset encoding;

  @Spec private CommandSpec spec = CommandSpec.create();

  /** Only the diff goes to stdout, so that it can be saved as a patch. */
  @Override
  public void run() {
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
