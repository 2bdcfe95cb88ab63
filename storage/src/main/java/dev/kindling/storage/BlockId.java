package dev.kindling.storage;

import java.io.Serializable;

/** Names the output of one map task, or one cached partition. */
public record BlockId(BlockGroup group, int partition) implements Serializable {}
