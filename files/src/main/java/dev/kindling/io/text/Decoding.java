package dev.kindling.io.text;

import dev.kindling.util.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How bytes become text. A byte-order mark overrides the charset, which is UTF-8 if none is given.
 *
 * @param replace whether undecodable bytes become U+FFFD rather than an error
 * @param option what the error tells the user to set
 */
public record Decoding(@Nullable String charset, boolean replace, String option)
    implements Serializable {
  /** Returns a decoding whose errors name the methods of a class of options. */
  public static Decoding setBy(String options, @Nullable String charset, boolean replace) {
    return new Decoding(
        charset,
        replace,
        options
            + ".withCharset, or accept such bytes as U+FFFD with "
            + options
            + ".withReplacement");
  }

  /**
   * Returns this decoding for a look ahead, which leaves bad bytes for the read itself to report.
   */
  public Decoding replacing() {
    return new Decoding(charset, true, option);
  }

  /** What a file's first bytes say: its charset, and the length of its mark. */
  public record Start(Charset charset, int markLength) {}

  private record Mark(String charset, String hex) {}

  /** The longer marks come first, since that of UTF-32LE begins with that of UTF-16LE. */
  private static final List<Mark> MARKS =
      List.of(
          new Mark("UTF-32LE", "fffe0000"),
          new Mark("UTF-32BE", "0000feff"),
          new Mark("UTF-8", "efbbbf"),
          new Mark("UTF-16LE", "fffe"),
          new Mark("UTF-16BE", "feff"));

  /** The stream must be able to take back four bytes. It is left just after the mark. */
  public Start detect(PushbackInputStream in, String name) throws IOException {
    byte[] head = in.readNBytes(1);
    // A command may write one short line and wait, so more is read only where it could matter.
    if (head.length == 1 && (charset == null || head[0] <= 0)) {
      in.unread(head);
      head = in.readNBytes(4);
    }
    String hex = HexFormat.of().formatHex(head);
    Start start =
        MARKS.stream()
            .filter(mark -> hex.startsWith(mark.hex()))
            .findFirst()
            .map(mark -> new Start(Charset.forName(mark.charset()), mark.hex().length() / 2))
            .orElseGet(
                () ->
                    new Start(
                        charset == null ? StandardCharsets.UTF_8 : Charset.forName(charset), 0));
    if (charset == null
        && !replace
        && start.markLength() == 0
        && hex.matches("(([2-7].|0[9ad])00){2}|(00([2-7].|0[9ad])){2}")) {
      throw new Refusal(
          name
              + " looks like UTF-16"
              + (head[0] == 0 ? "BE" : "LE")
              + " without a byte-order mark, not UTF-8. Say which it is with "
              + option
              + ".");
    }
    in.unread(head, start.markLength(), head.length - start.markLength());
    return start;
  }

  /**
   * Returns whether line ends are the bytes 10 and 13, and each line can be decoded without the
   * others.
   */
  public static boolean keepsLinesApart(Charset charset) {
    return !charset.name().contains("2022")
        && !charset.name().matches("(?i).*(502\\d\\d|JISAuto|ISCII).*")
        && new String(new byte[] {10, 13, 65}, charset).equals("\n\rA");
  }

  /** Returns a stream's text, after its mark, as a stream of valid UTF-8. */
  public InputStream toUtf8(InputStream raw, String name) throws IOException {
    PushbackInputStream in = new PushbackInputStream(raw, 4);
    return new Transcoder(in, detect(in, name), this, name);
  }

  /**
   * Decodes a range of a buffer.
   *
   * @param base the offset in the file of the buffer's first byte
   */
  String decode(byte[] buffer, int from, int to, Charset of, String name, long base) {
    String text = new String(buffer, from, to - from, of);
    if (!replace && text.indexOf('\uFFFD') >= 0) {
      // Tells a replacement character that is in the file from one that stands for a bad byte.
      ByteBuffer bytes = ByteBuffer.wrap(buffer, from, to - from);
      if (decoder(of).decode(bytes, CharBuffer.allocate(text.length() + 2), true).isError()) {
        throw undecodable(name, of, base + bytes.position(), bytes.get());
      }
    }
    return text;
  }

  java.nio.charset.CharsetDecoder decoder(Charset of) {
    java.nio.charset.CodingErrorAction action =
        replace
            ? java.nio.charset.CodingErrorAction.REPLACE
            : java.nio.charset.CodingErrorAction.REPORT;
    return of.newDecoder().onMalformedInput(action).onUnmappableCharacter(action);
  }

  Refusal undecodable(String name, Charset of, long offset, byte found) {
    return new Refusal(
        name
            + " is not valid "
            + of
            + ": the byte 0x"
            + HexFormat.of().withUpperCase().toHexDigits(found)
            + " at offset "
            + offset
            + " cannot be decoded. Give the right charset with "
            + option
            + ".");
  }
}
