package dev.kindling.hadoop.internal;

import dev.kindling.core.KindlingException;
import dev.kindling.core.TaskContext;
import dev.kindling.lineage.Identity;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.mapred.JobConf;
import org.apache.hadoop.security.Credentials;
import org.apache.hadoop.security.UserGroupInformation;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The driver's side of acting as its user: it gathers the tokens that tasks need. Like Hadoop's own
 * users and file systems, they belong to the JVM.
 */
public final class DriverUser {
  private static final Logger LOG = LoggerFactory.getLogger(DriverUser.class);

  /** Nobody renews a token, so each job gets one that has most of its life before it. */
  private static final Duration TOKEN_AGE = Duration.ofHours(1);

  private static final Map<String, Tokens> BY_USER = new ConcurrentHashMap<>();

  private DriverUser() {}

  /** Makes the tasks of later jobs act as the driver's user. */
  public static void noteUse() {
    HadoopIdentityProvider.noteUse();
  }

  /** As {@link #noteUse()}, and under Kerberos they get a token for the file system. */
  public static void noteUse(FileSystem system) {
    noteUse();
    if (TaskContext.get() == null && UserGroupInformation.isSecurityEnabled()) {
      tokensOf(current()).need(system);
    }
  }

  /** Gives tasks the tokens that a format has put into its job's settings. */
  public static void keepTokensOf(JobConf conf) {
    if (TaskContext.get() == null && conf.getCredentials().numberOfTokens() > 0) {
      tokensOf(current()).keep(conf.getCredentials());
    }
  }

  /** Lets a format find the user's tokens, and under Kerberos fetch more. */
  public static void addCredentialsTo(JobConf conf) {
    UserGroupInformation user = current();
    conf.getCredentials().mergeAll(user.getCredentials());
    if (UserGroupInformation.isSecurityEnabled()) {
      // File formats refuse to fetch a token unless this names who may renew it.
      conf.setIfUnset("yarn.resourcemanager.principal", user.getUserName());
    }
  }

  static Identity identity() {
    UserGroupInformation user = current();
    Credentials all = tokensOf(user).fresh(user);
    all.addAll(user.getCredentials());
    return new HadoopIdentity(user, all);
  }

  private static UserGroupInformation current() {
    try {
      return UserGroupInformation.getCurrentUser();
    } catch (IOException e) {
      throw new KindlingException("Hadoop cannot tell who the user is: " + e, e);
    }
  }

  private static Tokens tokensOf(UserGroupInformation user) {
    return BY_USER.computeIfAbsent(user.getUserName(), name -> new Tokens());
  }

  /** They stay out of the user's own, which Hadoop would prefer to Kerberos even once expired. */
  private static final class Tokens {
    private final Map<URI, Configuration> systems = new ConcurrentHashMap<>();
    private final Credentials fromFormats = new Credentials();
    private Credentials fetched = new Credentials();
    private long fetchedAt = System.nanoTime();

    void need(FileSystem system) {
      systems.putIfAbsent(system.getUri(), system.getConf());
    }

    synchronized void keep(Credentials credentials) {
      credentials.getTokenMap().forEach(fromFormats::addToken);
    }

    synchronized Credentials fresh(UserGroupInformation user) {
      if (System.nanoTime() - fetchedAt > TOKEN_AGE.toNanos()) {
        fetched = new Credentials();
        fetchedAt = System.nanoTime();
      }
      if (Objects.requireNonNullElse(user.getRealUser(), user).hasKerberosCredentials()) {
        systems.forEach((address, conf) -> fetch(user, address, conf));
      }
      Credentials all = new Credentials(fromFormats);
      all.addAll(fetched);
      return all;
    }

    /** Asks only for tokens that are missing. This job may not even use a system that fails. */
    private void fetch(UserGroupInformation user, URI address, Configuration conf) {
      try {
        FileSystem.get(address, conf).addDelegationTokens(user.getShortUserName(), fetched);
      } catch (IOException e) {
        systems.remove(address);
        LOG.warn("Tasks get no token for {}: {}", address, e.toString());
      }
    }
  }
}
