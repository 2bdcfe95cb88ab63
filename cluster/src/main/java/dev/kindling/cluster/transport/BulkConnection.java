package dev.kindling.cluster.transport;

import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.objects.serial.Serialization;
import dev.kindling.storage.Frames;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.ObjectStreamException;
import java.io.OutputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One connection of the bulk channel. It carries sequences of checksummed {@link Frames}, each
 * closed by an end mark, or cut short by a failure with its message. TCP supplies the
 * back-pressure.
 *
 * <p>Small pages and end marks travel in bundles, many to a frame. In a bundle, a page follows its
 * length, and an end mark is the length -1.
 */
public final class BulkConnection implements Closeable {
  private static final int PAGE = 1;
  private static final int FAILED = 3;
  private static final int BUNDLE = 2;
  private static final int SMALL_PAGE = 1 << 10;
  private static final int CHUNK = 1 << 16;
  private static final int PATIENCE_STEP_MILLIS = 1000;

  /** The other end could not do what was asked. The connection itself is sound. */
  public static final class Declined extends IOException {
    private static final long serialVersionUID = 1;

    Declined(String message) {
      super(message);
    }
  }

  /** Decides, each second that nothing arrives, whether to go on waiting. */
  public interface Patience {
    Patience ENDLESS = silence -> true;

    boolean outlasts(Duration silence);
  }

  private final Socket plain;
  private final DataInputStream in;
  private final DataOutputStream out;
  private final Frames frames;
  private final ByteBuffer outgoing = ByteBuffer.allocate(16 * SMALL_PAGE);
  private ByteBuffer incoming = ByteBuffer.allocate(0);
  private volatile Patience patience = Patience.ENDLESS;
  private volatile boolean writing;
  private final AtomicLong writes = new AtomicLong();

  /** Shakes hands within the timeout. The caller closes the socket if that fails. */
  BulkConnection(Socket plain, ClusterSecurity security, boolean client, Duration timeout)
      throws IOException {
    this.plain = plain;
    plain.setTcpNoDelay(true);
    plain.setKeepAlive(true);
    plain.setSoTimeout(millis(timeout));
    Socket socket = security.secure(plain, client);
    socket.setSoTimeout(client ? PATIENCE_STEP_MILLIS : 0);
    in =
        new DataInputStream(
            new BufferedInputStream(new PatientInput(socket.getInputStream()), 1 << 14));
    out =
        new DataOutputStream(
            new BufferedOutputStream(new WatchedOutput(socket.getOutputStream()), 2 * CHUNK));
    // Loopback copies bytes faster than LZ4 shrinks them.
    frames = new Frames(!plain.getInetAddress().isLoopbackAddress());
  }

  static int millis(Duration timeout) {
    return (int) Math.min(Integer.MAX_VALUE, timeout.toMillis());
  }

  void setPatience(Patience next) {
    patience = next;
  }

  /**
   * Returns a number that stays the same for as long as one write is stuck, or -1 if none is under
   * way.
   */
  long currentWrite() {
    return writing ? writes.get() : -1;
  }

  public void writePage(byte[] page, int length) throws IOException {
    if (length <= SMALL_PAGE) {
      bundleWithRoom().putShort((short) length).put(page, 0, length);
    } else {
      sendBundle();
      out.write(PAGE);
      frames.write(page, length, out);
    }
  }

  public void writeEnd() throws IOException {
    bundleWithRoom().putShort((short) -1);
  }

  private ByteBuffer bundleWithRoom() throws IOException {
    if (outgoing.remaining() < Short.BYTES + SMALL_PAGE) {
      sendBundle();
    }
    return outgoing;
  }

  private void sendBundle() throws IOException {
    if (outgoing.position() > 0) {
      out.write(BUNDLE);
      frames.write(outgoing.array(), outgoing.position(), out);
      outgoing.clear();
    }
  }

  public void writeFailure(String message) throws IOException {
    sendBundle();
    out.write(FAILED);
    out.writeUTF(Text.clip(message, 4000));
  }

  public void flush() throws IOException {
    sendBundle();
    out.flush();
  }

  /** Returns the next page, or null at an end mark. */
  public byte @Nullable [] readPage() throws IOException {
    if (!incoming.hasRemaining()) {
      switch (in.readByte()) {
        case PAGE -> {
          return Frames.read(in, Integer.MAX_VALUE);
        }
        case BUNDLE -> incoming = ByteBuffer.wrap(Frames.read(in, outgoing.capacity()));
        case FAILED -> throw new Declined(in.readUTF());
        default -> throw new IOException("The peer does not speak the bulk channel's protocol");
      }
    }
    int length = incoming.getShort();
    byte[] page = length < 0 ? null : new byte[length];
    if (page != null) {
      incoming.get(page);
    }
    return page;
  }

  /** Returns the pages up to the next end mark, for code that cannot throw {@link IOException}. */
  public Iterator<byte[]> pages() {
    return new ComputingIterator<>() {
      @Override
      protected boolean advance() throws IOException {
        byte[] page = readPage();
        return page != null && emit(page);
      }
    };
  }

  public interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  /** Writes any amount of bytes as pages, and the end mark. */
  public void writeStream(Content content) throws IOException {
    OutputStream pages =
        new BufferedOutputStream(
            new OutputStream() {
              @Override
              public void write(int value) throws IOException {
                writePage(new byte[] {(byte) value}, 1);
              }

              @Override
              public void write(byte[] bytes, int offset, int length) throws IOException {
                for (int done = 0; done < length; done += CHUNK) {
                  int count = Math.min(CHUNK, length - done);
                  writePage(Arrays.copyOfRange(bytes, offset + done, offset + done + count), count);
                }
              }
            },
            1 << 13);
    content.writeTo(pages);
    pages.flush();
    writeEnd();
  }

  public void writeObject(@Nullable Object object, Serialization serialization) throws IOException {
    writeStream(pages -> serialization.write(object, pages));
  }

  /**
   * Reads an object. If its classes are amiss, the rest of it is still read, so the connection
   * stays usable.
   */
  public @Nullable Object readObject(Serialization serialization) throws IOException {
    PageInput pages = new PageInput();
    try {
      Object object = serialization.read(pages);
      pages.skipRest();
      return object;
    } catch (RuntimeException | ObjectStreamException e) {
      pages.skipRest();
      throw e instanceof RuntimeException unchecked
          ? unchecked
          : new Refusal(
              "An object cannot be read back in another process: "
                  + e
                  + ". The driver and the nodes must have the same version of its class.",
              e);
    }
  }

  /** Closes the plain socket, which unlike a TLS one never waits for a stuck write. */
  @Override
  public void close() {
    try {
      plain.close();
    } catch (IOException e) {
      // Nothing more can be done with it either way.
    }
  }

  private final class PageInput extends InputStream {
    private ByteBuffer page = ByteBuffer.allocate(0);
    private boolean ended;

    private boolean fill() throws IOException {
      while (!ended && !page.hasRemaining()) {
        byte[] next = readPage();
        ended = next == null;
        page = ByteBuffer.wrap(next == null ? new byte[0] : next);
      }
      return !ended;
    }

    void skipRest() throws IOException {
      while (fill()) {
        page.position(page.limit());
      }
    }

    @Override
    public int read() throws IOException {
      return fill() ? page.get() & 255 : -1;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      if (length > 0 && !fill()) {
        return -1;
      }
      int count = Math.min(length, page.remaining());
      page.get(into, offset, count);
      return count;
    }
  }

  private final class PatientInput extends java.io.FilterInputStream {
    PatientInput(InputStream socket) {
      super(socket);
    }

    // Silence is counted in steps rather than by the clock, so that a pause of this process is not
    // held against the peer.
    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
      for (long steps = 1; ; steps++) {
        try {
          return super.read(into, offset, length);
        } catch (SocketTimeoutException e) {
          if (!patience.outlasts(Duration.ofMillis(steps * PATIENCE_STEP_MILLIS))) {
            throw e;
          }
        }
      }
    }
  }

  private final class WatchedOutput extends OutputStream {
    private final OutputStream socket;

    WatchedOutput(OutputStream socket) {
      this.socket = socket;
    }

    @Override
    public void write(int value) throws IOException {
      write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      writing = true;
      try {
        for (int done = 0; done < length; done += 4 * CHUNK) {
          writes.incrementAndGet();
          socket.write(bytes, offset + done, Math.min(4 * CHUNK, length - done));
        }
      } finally {
        writing = false;
      }
    }
  }
}
