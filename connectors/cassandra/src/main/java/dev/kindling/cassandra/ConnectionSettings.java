package dev.kindling.cassandra;

import static java.util.Objects.requireNonNull;

import com.datastax.oss.driver.api.core.AllNodesFailedException;
import com.datastax.oss.driver.api.core.CqlSession;
import com.datastax.oss.driver.api.core.DriverException;
import com.datastax.oss.driver.api.core.DriverTimeoutException;
import com.datastax.oss.driver.api.core.config.DriverConfigLoader;
import com.datastax.oss.driver.api.core.connection.ClosedConnectionException;
import com.datastax.oss.driver.internal.core.config.typesafe.DefaultDriverConfigLoader;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import com.typesafe.config.ConfigValueFactory;
import dev.kindling.core.KindlingException;
import dev.kindling.util.Failures;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;

/** Where a cluster is and how to talk to it, in a form that can be sent. */
record ConnectionSettings(List<String> contactPoints, Map<String, String> settings)
    implements Serializable {
  /**
   * The driver's defaults suit short requests from one long-lived session, and a task's is neither.
   */
  private static final String DEFAULTS =
      """
      basic.request { consistency = LOCAL_QUORUM, timeout = 2m }
      basic.load-balancing-policy.class = DcInferringLoadBalancingPolicy
      advanced.connection { connect-timeout = 30s, init-query-timeout = 30s }
      advanced.control-connection.timeout = 30s
      advanced.metadata.schema { request-timeout = 2m, debouncer.window = 1ms }
      advanced.session-leak.threshold = 0
      advanced.netty {
        daemon = true
        io-group { size = 1, shutdown.quiet-period = 0 }
        admin-group.shutdown.quiet-period = 0
      }
      """;

  ConnectionSettings with(String path, String value) {
    Map<String, String> more = new HashMap<>(settings);
    more.put(path, value);
    return new ConnectionSettings(contactPoints, Map.copyOf(more));
  }

  CqlSession connect() {
    String root = DefaultDriverConfigLoader.DEFAULT_ROOT_PATH;
    Config config =
        ConfigFactory.parseMap(settings)
            .withValue("basic.contact-points", ConfigValueFactory.fromIterable(contactPoints))
            .atPath(root)
            .withFallback(ConfigFactory.defaultOverrides())
            .withFallback(ConfigFactory.defaultApplication())
            .withFallback(ConfigFactory.parseString(DEFAULTS).atPath(root))
            .withFallback(ConfigFactory.defaultReference(CqlSession.class.getClassLoader()))
            .resolve()
            .getConfig(root);
    DriverConfigLoader loader = new DefaultDriverConfigLoader(() -> config, false);
    return CqlSession.builder().withConfigLoader(loader).build();
  }

  /** Waits in a way that cancelling the task ends, which the driver's own blocking calls do not. */
  static <T> T waitFor(CompletionStage<T> reply) throws InterruptedException {
    try {
      return reply.toCompletableFuture().get();
    } catch (ExecutionException e) {
      throw Failures.sneak(requireNonNull(e.getCause()));
    }
  }

  KindlingException failure(String doing, DriverException cause) {
    boolean lost =
        cause instanceof AllNodesFailedException
            || cause instanceof DriverTimeoutException
            || cause instanceof ClosedConnectionException;
    return new KindlingException(
        "Cannot "
            + doing
            + " "
            + this
            + ": "
            + (lost ? "check that it is up, and that every node can reach it. " : "")
            + cause.getMessage(),
        cause);
  }

  @Override
  public String toString() {
    return "Cassandra at " + String.join(", ", contactPoints);
  }
}
