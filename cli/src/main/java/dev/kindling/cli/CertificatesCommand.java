package dev.kindling.cli;

import dev.kindling.cluster.tls.Certificates;
import dev.kindling.settings.Setting;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Makes what a cluster needs for mutual TLS. */
@Command(
    name = "certificates",
    description = "Make the keys and certificates for a cluster's mutual TLS.")
final class CertificatesCommand implements Runnable {
  @Parameters(paramLabel = "DIR", description = "A new folder for them.")
  private Path folder = Path.of("");

  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public void run() {
    Certificates.create(folder);
    spec.commandLine()
        .getOut()
        .println(
            "Made "
                + folder.toAbsolutePath()
                + ". Copy it to each node and driver, and name it in "
                + Setting.TLS_FOLDER
                + ". Whoever has it can run code on the cluster.");
  }
}
