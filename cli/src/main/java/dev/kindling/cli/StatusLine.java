package dev.kindling.cli;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;

/**
 * A line at the foot of the terminal that gives way to all other output. It is erased before
 * anything else is written, and is never drawn over an unfinished line.
 */
final class StatusLine {
  /** A process has one terminal, whatever the number of its contexts. */
  static final StatusLine TERMINAL = new StatusLine(new FileOutputStream(FileDescriptor.err));

  private static final String ERASE = "\r\033[K";

  private final PrintStream screen;
  private boolean shown;
  private boolean midLine;
  private boolean allowed = true;

  StatusLine(OutputStream screen) {
    this.screen = new PrintStream(screen, true, StandardCharsets.UTF_8);
  }

  /** Returns whether the script found stderr to be a terminal. */
  static boolean isTerminal() {
    return Boolean.getBoolean("cli.terminal");
  }

  synchronized void show(String text) {
    if (allowed && !midLine) {
      // Wrapping is off meanwhile, since a line that has wrapped cannot be erased.
      screen.print(ERASE + "\033[?7l" + text.replaceAll("\\p{Cc}", " ") + "\033[?7h\r");
      shown = true;
    }
  }

  synchronized void erase() {
    if (shown) {
      screen.print(ERASE);
      shown = false;
    }
  }

  synchronized void allow(boolean allow) {
    allowed = allow;
    midLine = false;
    erase();
  }

  /** Returns a stream whose writes the line gives way to. */
  OutputStream beneath(OutputStream stream) {
    return new FilterOutputStream(stream) {
      @Override
      public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        if (length == 0) {
          return;
        }
        synchronized (StatusLine.this) {
          erase();
          out.write(bytes, offset, length);
          midLine = bytes[offset + length - 1] != '\n';
        }
      }
    };
  }
}
