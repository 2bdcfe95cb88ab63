package dev.kindling.cli;

import dev.kindling.KindlingContext;
import dev.kindling.core.KindlingException;
import dev.kindling.examples.Example;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;

/** Lists the examples, each of which is a command beneath this one. */
@Command(name = "example", description = "Run an example, or list them.")
final class ExampleCommand implements Runnable {
  private final CommandSpec spec = CommandSpec.forAnnotatedObject(this);

  static CommandLine withAll(List<Example> examples) {
    CommandLine parent = new CommandLine(new ExampleCommand().spec);
    examples.forEach(
        example ->
            parent.addSubcommand(
                new Run(example)
                    .spec.addMixin("example", CommandSpec.forAnnotatedObject(example))));
    return parent;
  }

  @Override
  public void run() {
    spec.commandLine().usage(spec.commandLine().getOut());
  }

  /** Gives one example its context. The example supplies the command's name and own options. */
  private static final class Run implements Callable<Integer> {
    @Mixin private ContextOptions options = new ContextOptions();
    private final Example example;
    private final CommandSpec spec = CommandSpec.forAnnotatedObject(this);

    Run(Example example) {
      this.example = example;
    }

    @Override
    public Integer call() throws IOException, InterruptedException {
      try (KindlingContext context = ContextOptions.start(spec.name(), options.values())) {
        example.run(context, spec.commandLine().getOut());
      } catch (KindlingException e) {
        // The engine's advice names the library's options, for which the examples have flags.
        throw new KindlingException(
            String.valueOf(e.getMessage())
                .replace("TextOptions.withCharset", "--charset")
                .replace("TextOptions.withReplacement", "--replace-bad-bytes"),
            e);
      }
      return 0;
    }
  }
}
