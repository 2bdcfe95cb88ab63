package dev.kindling;

import static java.util.Objects.requireNonNull;

import dev.kindling.io.text.Decoding;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * How the bytes of text files become characters. A byte-order mark in a file always decides for
 * that file.
 */
public final class TextOptions {
  private static final TextOptions DEFAULTS = new TextOptions(null, false);

  private final @Nullable Charset charset;
  private final boolean replace;

  private TextOptions(@Nullable Charset charset, boolean replace) {
    this.charset = charset;
    this.replace = replace;
  }

  /** Returns the options for UTF-8, in which an undecodable byte fails the job. */
  public static TextOptions defaults() {
    return DEFAULTS;
  }

  /** Returns these options for files in another charset. */
  public TextOptions withCharset(Charset newCharset) {
    return new TextOptions(requireNonNull(newCharset), replace);
  }

  /** Returns these options with undecodable bytes read as U+FFFD. */
  public TextOptions withReplacement() {
    return new TextOptions(charset, true);
  }

  Decoding decoding() {
    return Decoding.setBy("TextOptions", charset == null ? null : charset.name(), replace);
  }
}
