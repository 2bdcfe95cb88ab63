package dev.kindling.yarn.container;

import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.net.DNSToSwitchMapping;
import org.apache.hadoop.net.NetworkTopology;
import org.apache.hadoop.net.ScriptBasedMapping;
import org.apache.hadoop.util.ReflectionUtils;
import org.jspecify.annotations.Nullable;

/** Hosts' racks, from the script or table that Hadoop's {@code net.topology} settings name. */
public final class Racks {
  private final DNSToSwitchMapping topology;

  /** YARN's own resolver is not used, since it keeps a JVM's first configuration for good. */
  public Racks(Configuration hadoop) {
    topology =
        ReflectionUtils.newInstance(
            hadoop.getClass(
                "net.topology.node.switch.mapping.impl",
                ScriptBasedMapping.class,
                DNSToSwitchMapping.class),
            hadoop);
  }

  /** Returns null where Hadoop has only its default, which says nothing of what is near. */
  public @Nullable String of(String host) {
    List<String> racks = topology.resolve(List.of(host));
    return racks == null || racks.isEmpty() || NetworkTopology.DEFAULT_RACK.equals(racks.get(0))
        ? null
        : racks.get(0);
  }
}
