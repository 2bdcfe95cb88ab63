package dev.kindling.hadoop.internal;

import dev.kindling.lineage.Identity;
import org.jspecify.annotations.Nullable;

/**
 * Has tasks act as the driver's Hadoop user. Hadoop takes about a second to start, so this class
 * names none of it, and a program that has shown no sign of using it gets no identity.
 */
public final class HadoopIdentityProvider implements Identity.Provider {
  private static volatile boolean used =
      System.getenv("HADOOP_USER_NAME") != null
          || System.getProperty("HADOOP_USER_NAME") != null
          || System.getenv("HADOOP_TOKEN_FILE_LOCATION") != null;

  /** For the service loader. */
  public HadoopIdentityProvider() {}

  static void noteUse() {
    used = true;
  }

  @Override
  public @Nullable Identity current() {
    return used ? DriverUser.identity() : null;
  }
}
