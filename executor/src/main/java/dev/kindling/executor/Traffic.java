package dev.kindling.executor;

/** What an attempt has moved. {@link dev.kindling.core.TaskMetrics} explains each number. */
public record Traffic(long records, long read, long written, long spilled, long result) {
  public static final Traffic NONE = new Traffic(0, 0, 0, 0, 0);
}
