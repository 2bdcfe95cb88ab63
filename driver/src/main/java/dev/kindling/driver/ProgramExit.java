package dev.kindling.driver;

import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A program's exit status, and what it failed with. Java tells an exit hook neither, so the command
 * line notes them here for a cluster manager to pass on. The state is static, as a JVM exits once.
 */
public record ProgramExit(int status, String message) {
  private static volatile boolean expected;
  private static volatile @Nullable ProgramExit reported;

  /** Promises a {@link #report} before the JVM exits. */
  public static void expect() {
    expected = true;
  }

  public static boolean isExpected() {
    return expected;
  }

  /** Notes how the JVM is going to exit. A later report replaces it. */
  public void report() {
    reported = this;
  }

  /** Notes the status, and keeps a message that goes with it. Programs are made to call this. */
  public static void exiting(int status) {
    if (reported().filter(known -> known.status == status).isEmpty()) {
      new ProgramExit(status, "").report();
    }
  }

  public static Optional<ProgramExit> reported() {
    return Optional.ofNullable(reported);
  }
}
