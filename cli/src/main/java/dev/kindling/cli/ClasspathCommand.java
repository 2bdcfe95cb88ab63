package dev.kindling.cli;

import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Spec;

/** The script answers this command itself, without a JVM. Here it gets its help. */
@Command(name = "classpath", description = "Print the class path that a program needs.")
final class ClasspathCommand implements Runnable {
  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public void run() {
    spec.commandLine().getOut().println(System.getProperty("java.class.path"));
  }
}
