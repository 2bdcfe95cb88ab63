package dev.kindling.io.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;

/**
 * Text in any charset as a stream of UTF-8. It knows the offset of a byte that it cannot decode.
 */
final class Transcoder extends InputStream {
  private static final int BUFFER = 1 << 14;

  private final InputStream in;
  private final Decoding decoding;
  private final String name;
  private final CharsetDecoder decoder;
  private final ByteBuffer raw = ByteBuffer.allocate(BUFFER).limit(0);
  private final CharBuffer text = CharBuffer.allocate(2 * BUFFER);
  private ByteBuffer ready = ByteBuffer.allocate(0);
  private long offset;
  private boolean ended;

  Transcoder(InputStream in, Decoding.Start start, Decoding decoding, String name) {
    this.in = in;
    this.decoding = decoding;
    this.name = name;
    this.decoder = decoding.decoder(start.charset());
    this.offset = start.markLength();
  }

  @Override
  public int read() throws IOException {
    return fill() ? ready.get() & 255 : -1;
  }

  @Override
  public int read(byte[] into, int at, int length) throws IOException {
    if (length > 0 && !fill()) {
      return -1;
    }
    int count = Math.min(length, ready.remaining());
    ready.get(into, at, count);
    return count;
  }

  private boolean fill() throws IOException {
    while (!ready.hasRemaining() && !ended) {
      offset += raw.position();
      raw.compact();
      int read = in.read(raw.array(), raw.position(), raw.remaining());
      ended = read < 0;
      raw.position(raw.position() + Math.max(0, read)).flip();
      CoderResult result = decoder.decode(raw, text.clear(), ended);
      if (result.isError()) {
        throw decoding.undecodable(name, decoder.charset(), offset + raw.position(), raw.get());
      }
      if (ended) {
        decoder.flush(text);
      }
      ready = ByteBuffer.wrap(text.flip().toString().getBytes(StandardCharsets.UTF_8));
    }
    return ready.hasRemaining();
  }

  @Override
  public void close() throws IOException {
    in.close();
  }
}
