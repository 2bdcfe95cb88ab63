package dev.kindling.executor;

import dev.kindling.protocol.AttemptId;
import dev.kindling.protocol.Payload;
import dev.kindling.shuffle.fetch.FetchFailure;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Keeps messages to and from executors within Artery's frame of 256 KiB. A larger one would be
 * dropped each time it was sent, and its tasks would run for ever.
 */
public final class MessageSizes {
  /** The most attempts that one message lists. */
  public static final int MOST_ATTEMPTS = 4096;

  /** The most maps that a report of a loss lists. */
  private static final int MOST_MAPS = 200;

  private static final int MOST_REPORT_BYTES = 160 << 10;

  /** A report's names and numbers, and a loss's list of maps and its reason. */
  private static final int FIXED_BYTES = 512;

  private static final int LOSS_BYTES = 2048;

  private MessageSizes() {}

  /** Cuts a list of attempts into lists that each fit a message. */
  public static List<List<AttemptId>> ofAttempts(List<AttemptId> attempts) {
    List<List<AttemptId>> frames = new ArrayList<>(1);
    for (int from = 0; from < attempts.size(); from += MOST_ATTEMPTS) {
      frames.add(
          List.copyOf(attempts.subList(from, Math.min(attempts.size(), from + MOST_ATTEMPTS))));
    }
    return frames;
  }

  /** Returns the loss if it fits a report, or else the part of it that does. */
  static FetchFailure.Loss fit(FetchFailure.Loss loss) {
    return loss.maps().length <= MOST_MAPS
        ? loss
        : new FetchFailure.Loss(
            loss.shuffle(),
            loss.store(),
            Arrays.copyOf(loss.maps(), MOST_MAPS),
            loss.generation(),
            loss.reason());
  }

  /** Cuts a list of reports into lists that each fit a message. */
  static List<List<Executor.Report>> ofReports(List<Executor.Report> reports) {
    List<List<Executor.Report>> frames = new ArrayList<>(1);
    int room = 0;
    for (Executor.Report report : reports) {
      int bytes = FIXED_BYTES + bytes(report.outcome());
      if (bytes > room) {
        frames.add(new ArrayList<>());
        room = MOST_REPORT_BYTES;
      }
      frames.get(frames.size() - 1).add(report);
      room -= bytes;
    }
    return frames;
  }

  private static int bytes(Outcome outcome) {
    if (outcome instanceof Outcome.Failed failed) {
      return 3 * (failed.summary().length() + failed.trace().length()) + bytes(failed.cause());
    }
    if (outcome instanceof Outcome.Delivered delivered) {
      return bytes(delivered.pages());
    }
    return outcome instanceof Outcome.InputLost ? LOSS_BYTES : 0;
  }

  private static int bytes(Payload parcel) {
    return parcel.inline() == null ? 0 : parcel.inline().length;
  }
}
