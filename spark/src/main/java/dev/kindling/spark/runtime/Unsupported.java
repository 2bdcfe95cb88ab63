package dev.kindling.spark.runtime;

import dev.kindling.util.Refusal;

/** What a translated program calls just before it would use something that Kindling lacks. */
public final class Unsupported {
  private Unsupported() {}

  @SuppressWarnings("DoNotCallSuggester")
  public static void fail(String message) {
    throw new Refusal(message);
  }
}
