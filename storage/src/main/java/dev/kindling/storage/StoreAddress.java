package dev.kindling.storage;

import dev.kindling.protocol.Endpoint;
import java.io.Serializable;

/** A block store, and where other processes reach it. */
public record StoreAddress(StoreId id, Endpoint endpoint) implements Serializable {}
