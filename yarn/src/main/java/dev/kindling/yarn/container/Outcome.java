package dev.kindling.yarn.container;

import java.io.Serializable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.hadoop.yarn.api.records.FinalApplicationStatus;

/** How an application ended: its final status in YARN, and the diagnostics that go with it. */
public record Outcome(FinalApplicationStatus status, String message) implements Serializable {
  public static final Outcome SUCCEEDED = new Outcome(FinalApplicationStatus.SUCCEEDED, "");

  private static final String EXITED = "The program ended with status ";
  private static final Pattern EXIT_STATUS = Pattern.compile(EXITED + "(\\d{1,3})\\.");

  public static Outcome failed(String message) {
    return new Outcome(FinalApplicationStatus.FAILED, message);
  }

  /** Returns the outcome of a program with this exit status. */
  public static Outcome exited(int status, String details) {
    return status == 0 ? SUCCEEDED : failed((EXITED + status + ".\n" + details).strip());
  }

  /** Returns the program's own exit status, or 1 if the application failed in another way. */
  public int exitStatus() {
    if (status == FinalApplicationStatus.SUCCEEDED) {
      return 0;
    }
    Matcher exited = EXIT_STATUS.matcher(message);
    return exited.lookingAt() ? Integer.parseInt(exited.group(1)) : 1;
  }
}
