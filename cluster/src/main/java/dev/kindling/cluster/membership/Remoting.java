package dev.kindling.cluster.membership;

import akka.actor.Address;
import akka.actor.typed.ActorSystem;
import akka.actor.typed.javadsl.Adapter;
import com.typesafe.config.Config;
import com.typesafe.config.ConfigFactory;
import dev.kindling.cluster.tls.ClusterSecurity;
import dev.kindling.core.KindlingException;
import dev.kindling.driver.Actors;
import dev.kindling.protocol.Endpoint;
import dev.kindling.settings.Setting;
import dev.kindling.settings.Settings;
import java.util.Map;

/** Starts the actor systems that speak Artery, and finds nodes in them. */
public final class Remoting {
  /** The name of every node's actor system. */
  private static final String NODES = "kindlingcluster";

  public static final String AGENT = "node-agent";

  private Remoting() {}

  public static Actors forDriver(String name, Settings settings, ClusterSecurity security) {
    int port = settings.get(Setting.DRIVER_PORT);
    if (port == 0 && settings.get(Setting.ADVERTISED_PORT) != 0) {
      throw new KindlingException(
          Setting.ADVERTISED_PORT
              + " needs a fixed port behind it. Set "
              + Setting.DRIVER_PORT
              + ".");
    }
    return start(name, ConfigFactory.empty(), port, settings, security);
  }

  public static Actors forNode(int port, Settings settings, ClusterSecurity security) {
    return start(NODES, resource("node.conf"), port, settings, security);
  }

  private static Actors start(
      String name, Config role, int port, Settings settings, ClusterSecurity security) {
    Config base = settings.forOwnActorSystem();
    // Akka warns of each attempt to reach a peer that has died. The engine says what matters of
    // that.
    Config quiet =
        ConfigFactory.parseMap(
            base.getString("akka.loglevel").equals("WARNING")
                ? Map.of("akka.loglevel", "OFF")
                : Map.of());
    try {
      return Actors.own(
          name,
          security
              .artery(port)
              .withFallback(quiet)
              .withFallback(role)
              .withFallback(resource("remoting.conf"))
              .withFallback(base));
    } catch (RuntimeException e) {
      throw security.cannotListen(port, e);
    }
  }

  private static Config resource(String name) {
    return ConfigFactory.parseResources(Remoting.class, name);
  }

  static Address address(Endpoint node) {
    return new Address("akka", NODES, node.host(), node.port());
  }

  static Endpoint endpoint(Address node) {
    return new Endpoint(node.getHost().orElseThrow(), node.getPort().orElseThrow());
  }

  /**
   * Sends by selection, which unlike a reference also reaches a new actor system at a quarantined
   * address.
   */
  public static void tell(ActorSystem<?> system, Endpoint node, NodeAgent.Command message) {
    Adapter.toClassic(system)
        .actorSelection(address(node) + "/system/" + AGENT)
        .tell(message, akka.actor.ActorRef.noSender());
  }
}
