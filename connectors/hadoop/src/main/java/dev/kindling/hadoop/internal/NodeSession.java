package dev.kindling.hadoop.internal;

import dev.kindling.cluster.shipping.DriverClassLoader;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.security.Credentials;
import org.apache.hadoop.security.UserGroupInformation;
import org.apache.hadoop.util.ShutdownHookManager;
import org.jspecify.annotations.Nullable;

/**
 * What a node keeps of Hadoop for one driver: its settings, its users, and through those their open
 * file systems. All are closed when the driver leaves, and no sooner.
 */
final class NodeSession implements AutoCloseable {
  /** Read through the driver's class loader, so they include the driver's own XML files. */
  final Configuration settings = new Configuration();

  private final Map<String, UserGroupInformation> users = new ConcurrentHashMap<>();
  private final CountDownLatch closed = new CountDownLatch(1);
  private final Runnable hook = this::waitForClose;

  /**
   * A node drains while its JVM exits, which is also when Hadoop closes every file system. Hadoop
   * runs its hooks one by one, so an earlier one holds that back. The node limits the wait.
   */
  private NodeSession() {
    try {
      ShutdownHookManager.get().addShutdownHook(hook, Integer.MAX_VALUE, 1, TimeUnit.DAYS);
    } catch (IllegalStateException exiting) {
      // Hadoop's hooks have begun, and will not see the file systems that are opened from now on.
    }
  }

  /** Returns the session of the calling task's driver, or null in a driver's own process. */
  static @Nullable NodeSession current() {
    return Thread.currentThread().getContextClassLoader() instanceof DriverClassLoader driver
        ? driver.attachment(NodeSession.class, NodeSession::new)
        : null;
  }

  UserGroupInformation user(String name, Credentials credentials) {
    UserGroupInformation user = users.computeIfAbsent(name, UserGroupInformation::createRemoteUser);
    user.addCredentials(credentials);
    return user;
  }

  private void waitForClose() {
    try {
      closed.await();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  @Override
  public void close() throws IOException {
    closed.countDown();
    try {
      ShutdownHookManager.get().removeShutdownHook(hook);
    } catch (IllegalStateException exiting) {
      // The hook has just been let go.
    }
    for (UserGroupInformation user : users.values()) {
      FileSystem.closeAllForUGI(user);
    }
  }
}
