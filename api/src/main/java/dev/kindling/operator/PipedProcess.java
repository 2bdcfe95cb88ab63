package dev.kindling.operator;

import dev.kindling.core.KindlingException;
import dev.kindling.io.text.Decoding;
import dev.kindling.io.text.Lines;
import dev.kindling.lineage.Task;
import dev.kindling.util.ComputingIterator;
import dev.kindling.util.Failures;
import dev.kindling.util.Refusal;
import dev.kindling.util.Text;
import dev.kindling.util.Threads;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.OutputStreamWriter;
import java.io.Writer;
import java.nio.charset.Charset;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The output lines of a running command.
 *
 * <p>Only the task's thread computes input, and it never blocks on the process: a thread for each
 * of the three streams does, behind short queues. The task takes output when there is some, makes
 * input when there is room, and otherwise waits for either. So no amount of either can deadlock.
 */
final class PipedProcess extends ComputingIterator<String> implements AutoCloseable {
  private static final int QUEUED_CHUNKS = 4;
  private static final int QUEUED_CHARACTERS = 1 << 18;
  private static final int KEPT_ERROR_BYTES = 1000;
  private static final byte[] END = new byte[0];

  private final List<String> command;
  private final Process process;
  private final Iterator<?> records;
  private final Charset charset;
  private final int chunkSize;
  private final Task task;
  private final Threads threads = new Threads(Thread.currentThread().getName() + "-pipe");
  private final Thread errorReader;
  private final Object lock = new Object();
  private final Deque<byte[]> input = new ArrayDeque<>();
  private final Deque<String> output = new ArrayDeque<>();
  private final ByteArrayOutputStream encoded = new ByteArrayOutputStream();
  private final Writer encoder;
  private long outputCharacters;
  private boolean inputEnded;
  private boolean outputEnded;
  private boolean closed;
  private @Nullable Throwable readFailure;
  private volatile byte[] errorTail = new byte[0];

  PipedProcess(
      ProcessBuilder builder, Iterator<?> records, Charset charset, int chunkSize, Task task) {
    this.command = builder.command();
    this.records = records;
    this.charset = charset;
    this.chunkSize = chunkSize;
    this.task = task;
    this.encoder = new OutputStreamWriter(encoded, charset.newEncoder());
    try {
      process = builder.start();
    } catch (IOException e) {
      throw new KindlingException(
          "The command " + command + " cannot be started: " + e.getMessage(), e);
    }
    threads.start(this::feed);
    threads.start(this::readOutput);
    errorReader = threads.start(this::readErrors);
  }

  @Override
  protected boolean advance() throws Exception {
    while (true) {
      synchronized (lock) {
        while (output.isEmpty() && (inputEnded ? !outputEnded : input.size() >= QUEUED_CHUNKS)) {
          lock.wait();
        }
        if (readFailure != null) {
          throw Failures.sneak(readFailure);
        }
        if (!output.isEmpty()) {
          outputCharacters -= output.element().length() + 16L;
          lock.notifyAll();
          return emit(output.remove());
        }
        if (inputEnded) {
          break;
        }
      }
      makeInput();
    }
    int status = process.waitFor();
    if (status != 0) {
      errorReader.join(1000);
      String errors = new String(errorTail, charset).strip();
      throw new KindlingException(
          "The command "
              + Text.clip(command.toString(), 300)
              + " ended with status "
              + status
              + (errors.isEmpty()
                  ? " and wrote nothing to stderr."
                  : ". Its stderr ends: " + errors));
    }
    return false;
  }

  private void makeInput() throws IOException {
    try {
      for (int characters = 0; characters < chunkSize && records.hasNext(); ) {
        task.cancellation().check();
        String line = String.valueOf(records.next());
        encoder.append(line).append('\n');
        characters += line.length() + 1;
      }
      encoder.flush();
    } catch (java.nio.charset.CharacterCodingException e) {
      throw new Refusal(
          "A record for the command "
              + command
              + " cannot be written in "
              + charset
              + ". Give pipe an encoding that has its characters.",
          e);
    }
    boolean last = !records.hasNext();
    synchronized (lock) {
      input.add(encoded.toByteArray());
      if (last) {
        input.add(END);
      }
      inputEnded |= last;
      lock.notifyAll();
    }
    encoded.reset();
  }

  private void feed() {
    try (OutputStream stdin = process.getOutputStream()) {
      for (byte[] chunk = nextChunk(); chunk != END; chunk = nextChunk()) {
        stdin.write(chunk);
        stdin.flush();
      }
    } catch (IOException | InterruptedException e) {
      // The command has stopped reading, as head does. Its exit status says whether that is a
      // fault.
      synchronized (lock) {
        inputEnded = true;
        lock.notifyAll();
      }
    }
  }

  private byte[] nextChunk() throws InterruptedException {
    synchronized (lock) {
      while (input.isEmpty() && !closed) {
        lock.wait();
      }
      lock.notifyAll();
      return closed ? END : input.remove();
    }
  }

  private void readOutput() {
    Throwable failure = null;
    try (InputStream stdout = process.getInputStream()) {
      Iterator<String> lines =
          Lines.of(
              stdout,
              new Decoding(charset.name(), false, "the encoding argument of pipe"),
              "the output of " + command,
              task.settings());
      while (lines.hasNext()) {
        String line = lines.next();
        synchronized (lock) {
          while (outputCharacters > QUEUED_CHARACTERS && !closed) {
            lock.wait();
          }
          if (closed) {
            break;
          }
          output.add(line);
          outputCharacters += line.length() + 16L;
          lock.notifyAll();
        }
      }
    } catch (Throwable e) {
      failure = e;
    }
    synchronized (lock) {
      readFailure = failure;
      outputEnded = true;
      inputEnded |= failure != null;
      lock.notifyAll();
    }
  }

  private void readErrors() {
    byte[] buffer = new byte[2 * KEPT_ERROR_BYTES];
    try (InputStream stderr = process.getErrorStream()) {
      for (int kept = 0, read; (read = stderr.read(buffer, kept, buffer.length - kept)) >= 0; ) {
        byte[] tail =
            Arrays.copyOfRange(buffer, Math.max(0, kept + read - KEPT_ERROR_BYTES), kept + read);
        System.arraycopy(tail, 0, buffer, 0, tail.length);
        kept = tail.length;
        errorTail = tail;
      }
    } catch (IOException e) {
      // The process was ended, and what it had written is kept.
    }
  }

  /** Ends the command and whatever it started, if they are still running. */
  @Override
  public void close() {
    synchronized (lock) {
      closed = true;
      lock.notifyAll();
    }
    if (process.isAlive()) {
      List<ProcessHandle> descendants = process.descendants().toList();
      process.toHandle().destroyForcibly();
      descendants.forEach(ProcessHandle::destroyForcibly);
    }
    threads.join(Duration.ofSeconds(1));
  }
}
