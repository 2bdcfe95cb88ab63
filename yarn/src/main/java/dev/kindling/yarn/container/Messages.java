package dev.kindling.yarn.container;

import dev.kindling.protocol.Endpoint;
import java.io.Serializable;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What is said to the application master, and what it answers. The first message on a {@link Link}
 * says who is calling, and the end of the link says that the caller has gone.
 */
public final class Messages {
  private Messages() {}

  /** From the client in client mode. An {@link Outcome} follows when its program has ended. */
  public record ClientHello() implements Serializable {}

  /** From a context, with the settings for its nodes. {@link Demand}s follow. */
  public record ContextHello(Map<String, String> settings, @Nullable String page)
      implements Serializable {}

  /**
   * How many nodes a context wants, and which it gives back. Answered with {@link Supply}.
   *
   * @param hosts how many waiting tasks prefer each host
   */
  public record Demand(int nodes, Set<Endpoint> retire, Map<String, Integer> hosts)
      implements Serializable {
    public Demand(int nodes, Set<Endpoint> retire) {
      this(nodes, retire, Map.of());
    }

    public Demand near(Map<String, Integer> preferred) {
      return new Demand(nodes, retire, preferred);
    }
  }

  /**
   * A context's containers.
   *
   * @param starting how many have no address yet
   * @param losses why containers were lost since the last answer
   * @param failure why there will be no more, if so
   */
  public record Supply(
      int starting,
      Set<Endpoint> running,
      Set<Endpoint> retiring,
      List<String> losses,
      @Nullable String failure)
      implements Serializable {
    /** Returns how many containers count towards the demand. */
    public int held() {
      return starting + running.size();
    }
  }

  /** From a node. Answered with {@link Welcome}, and perhaps later with {@link Retire}. */
  public record NodeHello(String container, Endpoint address) implements Serializable {}

  public record Welcome(Map<String, String> settings, List<Endpoint> seeds)
      implements Serializable {}

  /** Tells a node to hand over its blocks and end. */
  public record Retire() implements Serializable {}
}
