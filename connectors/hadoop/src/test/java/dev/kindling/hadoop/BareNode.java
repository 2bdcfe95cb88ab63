package dev.kindling.hadoop;

import dev.kindling.cluster.node.ClusterNode;
import dev.kindling.settings.Master;
import dev.kindling.settings.Settings;
import java.util.List;
import java.util.Map;

/** A node whose class path has no connector. The test copies this one class onto it. */
final class BareNode {
  private BareNode() {}

  public static void main(String[] port) {
    ClusterNode.serve(
        Settings.load(Map.of()),
        Integer.parseInt(port[0]),
        List.of(Master.endpoint("127.0.0.1:" + port[0])),
        1,
        address -> System.out.println("ready"));
  }
}
