package dev.kindling.lineage;

import java.io.Serializable;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/** The user that a job's tasks act as towards other systems, with that user's credentials. */
public interface Identity extends Serializable {
  /** Runs a whole task as this user, on the task's thread. */
  <T> T run(Callable<T> task) throws Exception;

  /** A service that knows who is running a job. A driver uses the first that it finds. */
  interface Provider {
    /** Returns the calling thread's user, or null if tasks need none. Called for each job. */
    @Nullable Identity current();
  }
}
