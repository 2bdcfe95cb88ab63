package dev.kindling.yarn.container;

import dev.kindling.cluster.node.ClusterNode;
import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import dev.kindling.util.Failures;
import dev.kindling.util.Threads;
import java.io.IOException;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.hadoop.yarn.conf.YarnConfiguration;

/**
 * The process of a node in a container. It gets its settings and seeds from the application master,
 * and ends when its link to that does.
 */
public final class ContainerNode {
  private ContainerNode() {}

  public static void main(String[] arguments) throws IOException {
    Map<String, String> own =
        new HashMap<>(Secrets.settings(Variables.host(), Secrets.ofContainer().unpackKey()));
    // YARN deletes the container's folder, however the container ends.
    own.put(Setting.SCRATCH_FOLDER.key(), Path.of("").toAbsolutePath().toString());
    String rack = new Racks(new YarnConfiguration()).of(Variables.host());
    own.put(Setting.RACK.key(), Objects.requireNonNullElse(rack, ""));
    ClusterSecurity security = new ClusterSecurity(Settings.load(own));
    Link master = Link.connect(Master.endpoint(Variables.required(Variables.MASTER)), security);
    Endpoint address;
    Messages.Welcome welcome;
    // The port is held until the node is about to listen on it.
    try (ServerSocket reserved = new ServerSocket(0, 1, security.host())) {
      address = security.endpoint(reserved.getLocalPort());
      master.send(new Messages.NodeHello(Variables.required("CONTAINER_ID"), address));
      welcome = master.receive(Messages.Welcome.class);
    }
    Settings settings = Settings.load(welcome.settings()).with(own);
    ClusterNode node =
        new ClusterNode(
            settings, address.port(), welcome.seeds(), settings.get(Setting.YARN_NODE_CORES));
    node.stopWithJvm();
    Threads threads = new Threads("kindling-lifeline");
    threads.start(() -> obey(master, node, threads));
    try {
      node.run(ready -> {});
    } catch (RuntimeException e) {
      System.err.println("The node has to stop: " + Failures.describe(e));
      Runtime.getRuntime().halt(1);
    }
  }

  private static void obey(Link master, ClusterNode node, Threads threads) {
    try {
      while (true) {
        master.receive(Messages.Retire.class);
        // The node leaves as on SIGTERM, but YARN's SIGKILL does not follow on its heels.
        threads.start(() -> Runtime.getRuntime().exit(0));
      }
    } catch (IOException ended) {
      node.abandon();
    }
  }
}
