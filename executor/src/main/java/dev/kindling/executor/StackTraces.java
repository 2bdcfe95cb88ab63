package dev.kindling.executor;

import dev.kindling.util.Failures;
import java.io.PrintWriter;
import java.io.StringWriter;

/** Puts a user's failure into bounded text, even if its own methods throw. */
public final class StackTraces {
  private static final int MOST_CHARACTERS = 12_000;

  private StackTraces() {}

  public static String summary(Throwable failure) {
    try {
      return Failures.describe(failure);
    } catch (Throwable unspeakable) {
      return failure.getClass().getName();
    }
  }

  /** Returns the stack trace. A long one loses its middle, since the root cause comes last. */
  public static String of(Throwable failure) {
    StringWriter text = new StringWriter();
    try {
      failure.printStackTrace(new PrintWriter(text));
    } catch (Throwable unspeakable) {
      text.append(failure.getClass().getName());
    }
    String all = text.toString();
    return all.length() <= MOST_CHARACTERS
        ? all
        : all.substring(0, MOST_CHARACTERS / 2)
            + "\n\t...\n"
            + all.substring(all.length() - MOST_CHARACTERS / 2);
  }
}
