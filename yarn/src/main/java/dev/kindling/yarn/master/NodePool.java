package dev.kindling.yarn.master;

import static java.util.Objects.requireNonNull;

import dev.kindling.core.KindlingException;
import dev.kindling.settings.Settings;
import dev.kindling.util.Failures;
import dev.kindling.yarn.container.ContainerSize;
import dev.kindling.yarn.container.Link;
import dev.kindling.yarn.container.Messages;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import org.apache.hadoop.yarn.api.records.Container;
import org.apache.hadoop.yarn.api.records.ContainerId;
import org.apache.hadoop.yarn.api.records.Priority;
import org.apache.hadoop.yarn.api.records.Resource;
import org.apache.hadoop.yarn.client.api.AMRMClient;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The containers of one context. {@link Allocator} decides. Any thread may use it. */
final class NodePool {
  private static final Logger LOG = LoggerFactory.getLogger(NodePool.class);

  final ContainerSize size;
  private final Map<String, String> settings;
  private final Priority priority;
  private final AMRMClient<AMRMClient.ContainerRequest> resourceManager;
  private final Allocator allocator;
  private final Deque<AMRMClient.ContainerRequest> requests = new ArrayDeque<>();
  private final Map<String, Link> nodes = new HashMap<>();

  /** The priority tells this pool's containers from those of the program's other contexts. */
  NodePool(
      Map<String, String> settings,
      Priority priority,
      AMRMClient<AMRMClient.ContainerRequest> resourceManager,
      Resource largest) {
    Settings parsed = Settings.load(settings);
    this.settings = settings;
    this.priority = priority;
    this.resourceManager = resourceManager;
    this.size = ContainerSize.ofNode(parsed);
    this.allocator = new Allocator(parsed);
    try {
      size.requireWithin(largest);
    } catch (KindlingException tooLarge) {
      allocator.fail(Failures.describe(tooLarge));
    }
  }

  synchronized Messages.Supply answer(Messages.Demand demand) {
    for (String container : allocator.demanded(demand)) {
      try {
        requireNonNull(nodes.get(container)).send(new Messages.Retire());
      } catch (IOException e) {
        LOG.debug("The node in {} has ended already", container, e);
      }
    }
    adjustRequests();
    return allocator.supply();
  }

  /** A request for a host also stands for its rack and, if YARN has no room there, for any. */
  private void adjustRequests() {
    List<String> missing = allocator.requests();
    for (Iterator<AMRMClient.ContainerRequest> open = requests.iterator(); open.hasNext(); ) {
      AMRMClient.ContainerRequest request = open.next();
      if (!missing.remove(request.getNodes() == null ? "" : request.getNodes().get(0))) {
        open.remove();
        resourceManager.removeContainerRequest(request);
      }
    }
    for (String host : missing) {
      String[] hosts = host.isEmpty() ? null : new String[] {host};
      requests.add(new AMRMClient.ContainerRequest(size.toResource(), hosts, null, priority));
      resourceManager.addContainerRequest(requests.getLast());
    }
  }

  synchronized boolean isAsking() {
    return !requests.isEmpty();
  }

  /** Returns whether the container is this pool's, and is needed. */
  synchronized boolean take(Container container) {
    boolean taken =
        container.getPriority().equals(priority)
            && allocator.granted(container.getId().toString(), container.getNodeId().getHost());
    adjustRequests();
    return taken;
  }

  /** Answers a node and keeps its link, or returns false if it is not this pool's. */
  synchronized boolean welcome(Messages.NodeHello hello, Link link) throws IOException {
    if (!allocator.holds(hello.container())) {
      return false;
    }
    nodes.put(hello.container(), link);
    link.send(new Messages.Welcome(settings, allocator.joined(hello.container(), hello.address())));
    return true;
  }

  synchronized void ended(ContainerId container, int status, String diagnostics) {
    allocator.ended(container.toString(), status, diagnostics, System.nanoTime());
    Link link = nodes.remove(container.toString());
    if (link != null) {
      link.close();
    }
    adjustRequests();
  }

  synchronized void close() {
    allocator
        .close()
        .forEach(id -> resourceManager.releaseAssignedContainer(ContainerId.fromString(id)));
    nodes.values().forEach(Link::close);
    nodes.clear();
    adjustRequests();
  }
}
