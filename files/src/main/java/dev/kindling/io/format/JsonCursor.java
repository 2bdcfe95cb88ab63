package dev.kindling.io.format;

import com.fasterxml.jackson.core.io.NumberInput;
import dev.kindling.io.text.Words;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/**
 * The tokens of one line of JSON, for {@link PlainJson}. A line feed must follow, with a word's
 * room after it: no token holds one, so nothing here checks for the end of the bytes. What is not
 * strict JSON gives null or false.
 */
final class JsonCursor {
  /** Far below Jackson's limits on the length of a key or a number. */
  static final int LONGEST_TOKEN = 200;

  private final Charset charset;
  private byte[] bytes = new byte[0];
  private int at;

  JsonCursor(Charset charset) {
    this.charset = charset;
  }

  void reset(byte[] line, int start) {
    // Storing a reference costs a fence under G1, and the buffer seldom changes.
    if (bytes != line) {
      bytes = line;
    }
    at = start;
  }

  int position() {
    return at;
  }

  /** Returns the bytes up to here, with a word's room after them. */
  byte[] since(int from) {
    return Arrays.copyOfRange(bytes, from, at + Long.BYTES);
  }

  /** Moves past spaces, and returns the byte that follows them. */
  int peek() {
    int next = bytes[at];
    return next > ' ' ? next : afterSpaces();
  }

  private int afterSpaces() {
    while (bytes[at] == ' ' || bytes[at] == '\t') {
      at++;
    }
    return bytes[at];
  }

  boolean take(char wanted) {
    if (peek() != wanted) {
      return false;
    }
    at++;
    return true;
  }

  /** Takes what {@link #since} gave before, if it is here again. */
  boolean take(byte[] wanted) {
    peek();
    int length = wanted.length - Long.BYTES;
    // The line feed differs from any token, so this stops there at the latest.
    for (int i = 0; i < length; i += Long.BYTES) {
      long difference = Words.at(bytes, at + i) ^ Words.at(wanted, i);
      if (difference << (Byte.SIZE * Math.max(0, i + Long.BYTES - length)) != 0) {
        return false;
      }
    }
    at += length;
    return true;
  }

  boolean word(String wanted) {
    for (int i = 0; i < wanted.length(); i++, at++) {
      if (bytes[at] != wanted.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  /** Returns the index of the next quote, backslash or control character. */
  private int special(int from) {
    for (int index = from; ; index += Long.BYTES) {
      long word = Words.at(bytes, index);
      long found = Words.equal(word, '"') | Words.equal(word, '\\') | Words.below(word, ' ');
      if (found != 0) {
        return index + Words.first(found);
      }
    }
  }

  @Nullable String string() {
    if (!take('"')) {
      return null;
    }
    String text = run();
    return text == null || bytes[at] != '"' ? escaped(text) : closed(text);
  }

  private String closed(String text) {
    at++;
    return text;
  }

  /** Reads up to the next special byte. Bytes that may be undecodable give null. */
  private @Nullable String run() {
    int from = at;
    at = special(from);
    String text = new String(bytes, from, at - from, charset);
    return text.indexOf('\uFFFD') < 0 ? text : null;
  }

  private @Nullable String escaped(@Nullable String first) {
    StringBuilder text = new StringBuilder();
    for (String part = first; part != null; part = run()) {
      text.append(part);
      if (bytes[at] == '"') {
        return closed(text.toString());
      }
      int character = bytes[at] == '\\' ? escape() : -1;
      if (character < 0) {
        return null;
      }
      text.append((char) character);
    }
    return null;
  }

  private int escape() {
    int known = "\"\\/bfnrt".indexOf(bytes[at + 1]);
    if (known >= 0) {
      at += 2;
      return "\"\\/\b\f\n\r\t".charAt(known);
    }
    int character = 0;
    for (int i = 2; i < 6; i++) {
      if (bytes[at + 1] != 'u' || !HexFormat.isHexDigit(bytes[at + i] & 255)) {
        return -1;
      }
      character = 16 * character + HexFormat.fromHexDigit(bytes[at + i]);
    }
    at += 6;
    return character;
  }

  @Nullable Object scalar(PlainValue type) {
    int from = at;
    if (type.isTime()) {
      int end = bytes[from] == '"' ? special(from + 1) : from;
      if (end <= from + 1 || bytes[end] != '"') {
        return null;
      }
      at = end + 1;
      return type.read(bytes, from + 1, end, '.');
    }
    if (type == PlainValue.BOOLEAN) {
      boolean truth = bytes[from] == 't';
      return word(truth ? "true" : "false") ? Boolean.valueOf(truth) : null;
    }
    // Jackson takes -0 for a whole number, and so drops its sign.
    if (!number() || (at - from == 2 && bytes[from] == '-' && bytes[from + 1] == '0')) {
      return null;
    }
    Object value = type.read(bytes, from, at, '.');
    return value == null && type == PlainValue.DOUBLE ? withExponent(from) : value;
  }

  private @Nullable Double withExponent(int from) {
    double number = NumberInput.parseDouble(new String(bytes, from, at - from, charset), true);
    return number == 0 || Double.isInfinite(number) ? null : number;
  }

  boolean skipScalar() {
    return switch (bytes[at]) {
      case '"' -> string() != null;
      case 't' -> word("true");
      case 'f' -> word("false");
      default -> number();
    };
  }

  private boolean number() {
    int from = at;
    at += bytes[at] == '-' ? 1 : 0;
    int first = at;
    if (!digits() || (bytes[first] == '0' && at > first + 1)) {
      return false;
    }
    if (bytes[at] == '.') {
      at++;
      if (!digits()) {
        return false;
      }
    }
    if ((bytes[at] | 32) == 'e') {
      at += bytes[at + 1] == '-' || bytes[at + 1] == '+' ? 2 : 1;
      if (!digits()) {
        return false;
      }
    }
    return at - from <= LONGEST_TOKEN;
  }

  private boolean digits() {
    int from = at;
    at = PlainValue.endOfDigits(bytes, from);
    return at > from;
  }
}
