package dev.kindling.cli;

import dev.kindling.core.KindlingEvent;
import dev.kindling.core.KindlingListener;
import dev.kindling.util.Threads;
import java.time.Instant;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** Draws the {@link Progress} of a context's jobs on the terminal. */
public final class ProgressBar implements KindlingListener {
  private static final long REDRAW_MILLIS = 100;

  private final Progress progress = new Progress();
  private final ScheduledExecutorService timer =
      Executors.newSingleThreadScheduledExecutor(new Threads("kindling-progress"));
  private boolean drawn;

  /** A context makes one when the setting kindling.listeners names this class. */
  public ProgressBar() {
    var unused =
        timer.scheduleWithFixedDelay(
            this::draw, REDRAW_MILLIS, REDRAW_MILLIS, TimeUnit.MILLISECONDS);
  }

  @Override
  public synchronized void onEvent(KindlingEvent event) {
    progress.accept(event);
    if (event instanceof KindlingEvent.ContextClosed) {
      timer.shutdown();
    }
    if (drawn && progress.isIdle()) {
      draw();
    }
  }

  private synchronized void draw() {
    String line = progress.line(Instant.now());
    if (line != null) {
      StatusLine.TERMINAL.show(line);
    } else if (drawn) {
      StatusLine.TERMINAL.erase();
    }
    drawn = line != null;
  }
}
