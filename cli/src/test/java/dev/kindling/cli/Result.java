package dev.kindling.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;

/** How a command ended. */
record Result(int status, String out, String err) {
  /** Runs a command in this JVM. */
  static Result of(String... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int status = Main.run(new PrintWriter(out), new PrintWriter(err), arguments);
    return new Result(status, out.toString(), err.toString());
  }

  static Result success(String out) {
    return new Result(0, out, "");
  }

  /** Asserts one message, with no stack trace and no results. */
  void assertRefused(int expectedStatus, String reason) {
    assertThat(err)
        .startsWith("kindling: ")
        .containsOnlyOnce("kindling: ")
        .contains(reason)
        .doesNotContain("\tat ");
    assertThat(out).isEmpty();
    assertThat(status).isEqualTo(expectedStatus);
  }
}
