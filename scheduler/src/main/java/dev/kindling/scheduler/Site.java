package dev.kindling.scheduler;

import dev.kindling.protocol.Endpoint;

/**
 * What the {@link TaskScheduler} learns from wherever its executors run, and tells it. The actor
 * makes these calls, so none may block.
 */
public interface Site {
  /** One that knows nothing. */
  Site NONE = new Site() {};

  /** Hears the demand, four times a second. */
  default void observe(Demand demand) {}

  /** Tries to connect to a silent node, and calls back if that proves its process has ended. */
  default void probe(Endpoint node, Runnable ifDead) {}

  /** Returns sentences that say why there is no node, or the empty string. */
  default String whyNoNodes() {
    return "";
  }
}
