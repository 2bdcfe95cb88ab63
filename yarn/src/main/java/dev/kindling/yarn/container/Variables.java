package dev.kindling.yarn.container;

import static java.util.Objects.requireNonNull;

import org.apache.hadoop.yarn.api.ApplicationConstants;

/** The environment variables by which a process in a container finds its way. */
public final class Variables {
  /** The application master's address, for its nodes and for a driver in cluster mode. */
  public static final String MASTER = "KINDLING_YARN_MASTER";

  /** The folder of the application's key. Only a driver in cluster mode has it. */
  public static final String KEY_FOLDER = "KINDLING_YARN_KEY_FOLDER";

  private Variables() {}

  /** Returns the name of this machine, as its node manager gives it. */
  public static String host() {
    return required(ApplicationConstants.Environment.NM_HOST.name());
  }

  public static String required(String name) {
    return requireNonNull(System.getenv(name), () -> name + " is not set. Only YARN starts this.");
  }
}
