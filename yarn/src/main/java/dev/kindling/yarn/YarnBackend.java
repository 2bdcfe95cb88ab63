package dev.kindling.yarn;

import akka.actor.typed.ActorRef;
import dev.kindling.cluster.ClusterBackend;
import dev.kindling.driver.Actors;
import dev.kindling.driver.Backend;
import dev.kindling.protocol.Endpoint;
import dev.kindling.scheduler.Demand;
import dev.kindling.scheduler.TaskScheduler;
import dev.kindling.settings.Master;
import dev.kindling.settings.Setting;
import dev.kindling.yarn.container.Racks;
import org.jspecify.annotations.Nullable;

/** A cluster whose nodes come from YARN, and whose racks from Hadoop's topology. */
final class YarnBackend implements Backend {
  private final ClusterBackend cluster;
  private final NodeSupplier supplier;
  private final Racks racks;
  private final int slots;

  YarnBackend(Backend.Host driver, NodeSupplier supplier, Racks racks, int nodes) {
    this.cluster = new ClusterBackend(driver, new Master.Yarn());
    this.supplier = supplier;
    this.racks = racks;
    this.slots = nodes * driver.settings().get(Setting.YARN_NODE_CORES);
  }

  @Override
  public Actors actors() {
    return cluster.actors();
  }

  @Override
  public Endpoint endpoint() {
    return cluster.endpoint();
  }

  @Override
  public void start(ActorRef<TaskScheduler.Command> scheduler) {
    supplier.reportTo(cluster.discover(scheduler));
  }

  @Override
  public int expectedSlots() {
    return slots;
  }

  @Override
  public @Nullable String rackOf(String host) {
    return racks.of(host);
  }

  @Override
  public void observe(Demand demand) {
    supplier.observe(demand);
  }

  @Override
  public void probe(Endpoint node, Runnable ifDead) {
    cluster.probe(node, ifDead);
  }

  @Override
  public String whyNoNodes() {
    return "YARN has had no room for one within "
        + Setting.YARN_START_TIMEOUT
        + ". Ask for smaller containers, or use another queue.";
  }

  @Override
  public void close() {
    supplier.stop();
    try (supplier) {
      cluster.close();
    }
  }
}
