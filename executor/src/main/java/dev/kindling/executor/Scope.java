package dev.kindling.executor;

import dev.kindling.protocol.JobId;
import dev.kindling.protocol.RddId;
import dev.kindling.protocol.ShuffleId;
import java.io.Serializable;

/**
 * Work that is done once per partition: a job's last stage, a shuffle's map stage, or the computing
 * of a persisted data set. Accumulators count each partition of a scope once.
 */
public record Scope(Kind kind, long id) implements Serializable {
  public enum Kind {
    JOB,
    SHUFFLE,
    DATASET
  }

  public static Scope of(JobId job) {
    return new Scope(Kind.JOB, job.value());
  }

  public static Scope of(ShuffleId shuffle) {
    return new Scope(Kind.SHUFFLE, shuffle.value());
  }

  public static Scope of(RddId rdd) {
    return new Scope(Kind.DATASET, rdd.value());
  }
}
