package dev.kindling;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.LongAccumulator;
import dev.kindling.io.format.JsonReader;
import dev.kindling.io.text.Decoding;
import java.nio.charset.Charset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How JSON files are read. Each method returns a changed copy. */
public final class JsonOptions {
  private final @Nullable String charset;
  private final boolean replace;
  private final @Nullable LongAccumulator skipped;
  private final List<String> arrayAt;

  private JsonOptions(
      @Nullable String charset,
      boolean replace,
      @Nullable LongAccumulator skipped,
      List<String> arrayAt) {
    this.charset = charset;
    this.replace = replace;
    this.skipped = skipped;
    this.arrayAt = arrayAt;
  }

  /** Returns the options for UTF-8, in which a bad row fails the job. */
  public static JsonOptions defaults() {
    return new JsonOptions(null, false, null, List.of());
  }

  /** Reads files that have no byte-order mark in this charset rather than UTF-8. */
  public JsonOptions withCharset(Charset value) {
    return new JsonOptions(value.name(), replace, skipped, arrayAt);
  }

  /** Reads undecodable bytes as U+FFFD. */
  public JsonOptions withReplacement() {
    return new JsonOptions(charset, true, skipped, arrayAt);
  }

  /**
   * Leaves bad rows out, and adds 1 to the counter for each. Broken syntax in an array still fails
   * the job, since nothing marks where the next row begins.
   */
  public JsonOptions skippingBadRows(LongAccumulator counter) {
    return new JsonOptions(charset, replace, requireNonNull(counter), arrayAt);
  }

  /**
   * Reads the rows from an array inside a wrapper: {@code withArrayAt("data", "items")} finds those
   * of <code>{"data": {"items": [...]}}</code>. A file may hold several wrappers, one after
   * another.
   */
  public JsonOptions withArrayAt(String... keys) {
    if (keys.length == 0) {
      throw new IllegalArgumentException("Name at least one key that leads to the array.");
    }
    return new JsonOptions(charset, replace, skipped, List.of(keys));
  }

  <T> JsonReader<T> reader(Class<T> type) {
    return new JsonReader<>(
        requireNonNull(type), Decoding.setBy("JsonOptions", charset, replace), skipped, arrayAt);
  }
}
