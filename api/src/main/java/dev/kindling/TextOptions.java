package dev.kindling;

import static java.util.Objects.requireNonNull;

import dev.kindling.io.text.Decoding;
import dev.kindling.io.text.FileSources;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * How the bytes of text files become characters. A byte-order mark in a file always decides for
 * that file.
 */
public final class TextOptions {
  private static final TextOptions DEFAULTS = new TextOptions(null, false, null);

  private final @Nullable Charset charset;
  private final boolean replace;
  private final @Nullable String delimiter;

  private TextOptions(@Nullable Charset charset, boolean replace, @Nullable String delimiter) {
    this.charset = charset;
    this.replace = replace;
    this.delimiter = delimiter;
  }

  /** Returns the options for UTF-8, in which an undecodable byte fails the job. */
  public static TextOptions defaults() {
    return DEFAULTS;
  }

  /** Returns these options for files in another charset. */
  public TextOptions withCharset(Charset newCharset) {
    return new TextOptions(requireNonNull(newCharset), replace, delimiter);
  }

  /** Returns these options with undecodable bytes read as U+FFFD. */
  public TextOptions withReplacement() {
    return new TextOptions(charset, true, delimiter);
  }

  /**
   * Returns these options with the records of {@code textFile} ended by this text, rather than by
   * line ends. It is matched exactly, and is no part of a record.
   */
  public TextOptions withRecordDelimiter(String text) {
    if (text.isEmpty() || !StandardCharsets.UTF_8.newEncoder().canEncode(text)) {
      throw new IllegalArgumentException(
          "The record delimiter must be one or more whole characters.");
    }
    return new TextOptions(charset, replace, text);
  }

  FileSources.TextReader reader() {
    return new FileSources.TextReader(decoding(), delimiter);
  }

  Decoding decoding() {
    return Decoding.setBy("TextOptions", charset == null ? null : charset.name(), replace);
  }
}
