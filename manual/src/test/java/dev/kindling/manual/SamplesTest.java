package dev.kindling.manual;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import jdk.jshell.DeclarationSnippet;
import jdk.jshell.JShell;
import jdk.jshell.Snippet;
import jdk.jshell.SourceCodeAnalysis;
import jdk.jshell.execution.DirectExecutionControl;
import jdk.jshell.spi.ExecutionControl;
import jdk.jshell.spi.ExecutionControlProvider;
import jdk.jshell.spi.ExecutionEnv;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Compiles the Java blocks of each page, one after another as JShell would, and runs none. */
class SamplesTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^ *```java\\n(.*?)^ *```");
  private static final String PREAMBLE =
      """
      import java.io.*; import java.nio.charset.*; import java.nio.file.*; import java.time.*;
      import java.util.*; import java.util.concurrent.*; import java.util.stream.*;
      import dev.kindling.*; import dev.kindling.core.*; import dev.kindling.core.Optional;
      import dev.kindling.function.*;
      KindlingContext sc;
      """;

  @ParameterizedTest
  @MethodSource("dev.kindling.manual.Pages#all")
  void samplesCompile(Path page) throws IOException {
    assertThat(
            errors(
                BLOCK
                    .matcher(Files.readString(page))
                    .results()
                    .map(block -> block.group(1))
                    .toList()))
        .isEmpty();
  }

  @Test
  void mistakesAreFound() {
    assertThat(
            errors(
                List.of(
                    "var good = sc.range(0, 1);",
                    "good.count(); // fine\n// too",
                    "good.cuont();",
                    "long f() { return missing; }",
                    "good.map(n -> {")))
        .hasSize(3);
  }

  private static List<String> errors(List<String> blocks) {
    List<String> errors = new ArrayList<>();
    if (blocks.isEmpty()) {
      return errors;
    }
    try (JShell shell =
        JShell.builder()
            .executionEngine(new CompileOnly(), Map.of())
            .compilerOptions("-proc:none")
            .build()) {
      shell.addToClasspath(System.getProperty("java.class.path"));
      compile(shell, PREAMBLE, errors);
      blocks.forEach(block -> compile(shell, block, errors));
      shell
          .snippets()
          .filter(
              snippet ->
                  shell.status(snippet).isActive() && shell.status(snippet) != Snippet.Status.VALID)
          .forEach(
              snippet ->
                  errors.add(
                      snippet.source()
                          + "\nlacks "
                          + shell.unresolvedDependencies((DeclarationSnippet) snippet).toList()));
    }
    return errors;
  }

  private static void compile(JShell shell, String block, List<String> errors) {
    for (String rest = block; !rest.isBlank(); ) {
      SourceCodeAnalysis.CompletionInfo next = shell.sourceCodeAnalysis().analyzeCompletion(rest);
      if (next.completeness() == SourceCodeAnalysis.Completeness.EMPTY) {
        return;
      }
      if (!next.completeness().isComplete()) {
        errors.add(rest + "\nis unfinished");
        return;
      }
      Snippet snippet = shell.eval(next.source()).get(0).snippet();
      if (shell.status(snippet) == Snippet.Status.REJECTED) {
        errors.add(
            next.source()
                + "\n"
                + shell
                    .diagnostics(snippet)
                    .map(problem -> problem.getMessage(Locale.ROOT))
                    .toList());
      }
      rest = next.remaining();
    }
  }

  private static final class CompileOnly extends DirectExecutionControl
      implements ExecutionControlProvider {
    @Override
    public String name() {
      return "compile-only";
    }

    @Override
    public ExecutionControl generate(ExecutionEnv environment, Map<String, String> parameters) {
      return this;
    }

    @Override
    public String invoke(String className, String methodName) {
      return "";
    }
  }
}
