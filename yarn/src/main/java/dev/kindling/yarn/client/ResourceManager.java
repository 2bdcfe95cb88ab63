package dev.kindling.yarn.client;

import dev.kindling.core.KindlingException;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import java.io.IOException;
import java.util.EnumSet;
import java.util.Set;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.yarn.api.records.ApplicationId;
import org.apache.hadoop.yarn.api.records.ApplicationReport;
import org.apache.hadoop.yarn.api.records.ApplicationSubmissionContext;
import org.apache.hadoop.yarn.api.records.NodeState;
import org.apache.hadoop.yarn.api.records.YarnApplicationState;
import org.apache.hadoop.yarn.client.api.YarnClient;
import org.apache.hadoop.yarn.client.api.YarnClientApplication;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.exceptions.YarnException;

/** A client's calls to YARN's resource manager. They fail soon, and in a user's words. */
final class ResourceManager implements AutoCloseable {
  private static final Set<YarnApplicationState> ENDED =
      EnumSet.of(
          YarnApplicationState.FINISHED, YarnApplicationState.FAILED, YarnApplicationState.KILLED);

  private interface Call<T> {
    T make() throws IOException, YarnException;
  }

  private final YarnClient client = YarnClient.createYarnClient();
  private final String address;

  ResourceManager(Configuration site, Settings settings) {
    long patience = Math.max(1, settings.get(Setting.YARN_CONNECT_TIMEOUT).toMillis());
    Configuration hadoop = new YarnConfiguration(site);
    // Hadoop's own patience is a quarter of an hour, with more retries inside each retry.
    hadoop.setLong(YarnConfiguration.RESOURCEMANAGER_CONNECT_MAX_WAIT_MS, patience);
    hadoop.setLong(
        YarnConfiguration.RESOURCEMANAGER_CONNECT_RETRY_INTERVAL_MS, Math.min(patience, 1000));
    hadoop.setInt("ipc.client.connect.max.retries", 0);
    hadoop.setInt("ipc.client.connect.max.retries.on.timeouts", 0);
    hadoop.setInt("ipc.client.connect.timeout", 3000);
    // Kindling publishes nothing there, and its client would be one more server to depend on.
    hadoop.setBoolean(YarnConfiguration.TIMELINE_SERVICE_ENABLED, false);
    address =
        hadoop.getBoolean(YarnConfiguration.RM_HA_ENABLED, false)
            ? hadoop.get(YarnConfiguration.RM_HA_IDS)
            : hadoop.get(YarnConfiguration.RM_ADDRESS);
    client.init(hadoop);
    client.start();
  }

  static boolean hasEnded(ApplicationReport report) {
    return ENDED.contains(report.getYarnApplicationState());
  }

  private <T> T call(Call<T> call) {
    try {
      return call.make();
    } catch (YarnException | org.apache.hadoop.security.AccessControlException e) {
      throw new KindlingException("YARN refuses: " + firstLine(e), e);
    } catch (IOException e) {
      throw new KindlingException(
          "The resource manager at "
              + address
              + " cannot be used. Check that it is running, and that HADOOP_CONF_DIR describes"
              + " your cluster. Hadoop says: "
              + firstLine(e),
          e);
    }
  }

  /** A remote exception's message goes on with the server's stack trace. */
  private static String firstLine(Exception failure) {
    return String.valueOf(failure.getMessage()).lines().findFirst().orElse(failure.toString());
  }

  YarnClientApplication newApplication() {
    return call(client::createApplication);
  }

  /** Returns the megabytes of the largest node manager, or no limit if none has come yet. */
  long largestMachine() {
    return call(() -> client.getNodeReports(NodeState.RUNNING)).stream()
        .mapToLong(node -> node.getCapability().getMemorySize())
        .max()
        .orElse(Long.MAX_VALUE);
  }

  void submit(ApplicationSubmissionContext application) {
    call(() -> client.submitApplication(application));
  }

  ApplicationReport report(ApplicationId id) {
    return call(() -> client.getApplicationReport(id));
  }

  /** Returns false for one that is unknown, which may belong to another cluster. */
  boolean isKnownToHaveEnded(ApplicationId id) {
    try {
      return hasEnded(client.getApplicationReport(id));
    } catch (IOException | YarnException unknown) {
      return false;
    }
  }

  void kill(ApplicationId id, String reason) {
    call(
        () -> {
          client.killApplication(id, reason);
          return id;
        });
  }

  @Override
  public void close() {
    client.stop();
  }
}
