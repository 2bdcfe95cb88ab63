package dev.kindling.io;

import dev.kindling.objects.model.StringBytes;
import dev.kindling.util.Refusal;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;

/** Writes text as UTF-8. ASCII is copied as it lies in its string. */
final class Utf8Output {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final int CAPACITY = 1 << 17;

  private final OutputStream out;
  private byte[] buffer = new byte[1 << 12];
  private int used;

  Utf8Output(OutputStream out) {
    this.out = out;
  }

  void write(String text) throws IOException {
    byte[] bytes = StringBytes.latin1(text);
    write(bytes != null && isAscii(bytes) ? bytes : encode(text));
  }

  void write(byte[] bytes) throws IOException {
    if (bytes.length > buffer.length - used) {
      flush();
      buffer = buffer.length < CAPACITY ? new byte[CAPACITY] : buffer;
      if (bytes.length > buffer.length) {
        out.write(bytes);
        return;
      }
    }
    System.arraycopy(bytes, 0, buffer, used, bytes.length);
    used += bytes.length;
  }

  private static boolean isAscii(byte[] bytes) {
    long all = 0;
    if (bytes.length < Long.BYTES) {
      for (byte each : bytes) {
        all |= each;
      }
    } else {
      all = (long) WORDS.get(bytes, bytes.length - Long.BYTES);
      for (int at = 0; at < bytes.length - Long.BYTES; at += Long.BYTES) {
        all |= (long) WORDS.get(bytes, at);
      }
    }
    return (all & 0x8080808080808080L) == 0;
  }

  static byte[] encode(String text) {
    for (int at = 0; at < text.length(); at++) {
      if (Character.isSurrogate(text.charAt(at))
          && !Character.isSupplementaryCodePoint(text.codePointAt(at++))) {
        throw new Refusal(
            "A record has half of a surrogate pair, as when a string is cut inside an emoji, and"
                + " UTF-8 cannot hold that. Mend the text, or use saveAsObjectFile.");
      }
    }
    return text.getBytes(StandardCharsets.UTF_8);
  }

  void flush() throws IOException {
    out.write(buffer, 0, used);
    used = 0;
  }
}
