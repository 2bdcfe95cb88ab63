package dev.kindling.storage;

import java.io.Serializable;

/** Names a node's block store. The incarnation grows whenever the store loses everything. */
public record StoreId(String node, int incarnation) implements Serializable {
  @Override
  public String toString() {
    return node + "#" + incarnation;
  }
}
