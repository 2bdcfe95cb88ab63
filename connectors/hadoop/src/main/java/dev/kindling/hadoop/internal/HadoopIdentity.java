package dev.kindling.hadoop.internal;

import static java.util.Objects.requireNonNull;

import dev.kindling.lineage.Identity;
import dev.kindling.util.Failures;
import java.security.PrivilegedAction;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.apache.hadoop.security.Credentials;
import org.apache.hadoop.security.UserGroupInformation;
import org.jspecify.annotations.Nullable;

/** A Hadoop user, as it travels with a job. */
final class HadoopIdentity implements Identity {
  private static final long serialVersionUID = 1;

  private final String name;
  private final EncodedCredentials credentials;

  /** In the driver's own process, tasks use its very login. */
  private final transient @Nullable UserGroupInformation login;

  HadoopIdentity(UserGroupInformation user, Credentials credentials) {
    this.name = user.getShortUserName();
    this.credentials = EncodedCredentials.of(credentials);
    this.login = user;
  }

  @Override
  public <T> T run(Callable<T> task) throws Exception {
    UserGroupInformation user =
        login != null
            ? login
            : requireNonNull(NodeSession.current()).user(name, credentials.decode());
    // Through a future, since doAs wraps some of a task's exceptions and not others.
    FutureTask<T> outcome = new FutureTask<>(task);
    user.doAs(
        (PrivilegedAction<Boolean>)
            () -> {
              outcome.run();
              return true;
            });
    try {
      return outcome.get();
    } catch (ExecutionException e) {
      throw Failures.sneak(requireNonNull(e.getCause()));
    }
  }
}
