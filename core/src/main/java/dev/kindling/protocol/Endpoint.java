package dev.kindling.protocol;

import java.io.Serializable;

/** Where a process listens for the bulk channel. */
public record Endpoint(String host, int port) implements Serializable {
  /** The endpoint of an embedded engine, which listens nowhere. */
  public static final Endpoint NONE = new Endpoint("localhost", 0);

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
