package dev.kindling.core;

import java.io.Serializable;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where, in what form and how many times a persisted RDD keeps its partitions. */
public final class StorageLevel implements Serializable {
  private static final long serialVersionUID = 1;

  private final boolean useDisk;
  private final boolean useMemory;
  private final boolean useOffHeap;
  private final boolean deserialized;
  private final int replication;

  private StorageLevel(
      boolean useDisk,
      boolean useMemory,
      boolean useOffHeap,
      boolean deserialized,
      int replication) {
    if (replication < 1) {
      throw new IllegalArgumentException("Replication must be at least 1, not " + replication);
    }
    this.useDisk = useDisk;
    this.useMemory = useMemory;
    this.useOffHeap = useOffHeap;
    this.deserialized = deserialized;
    this.replication = replication;
  }

  /** Returns a level that does not ask for memory off the heap. */
  public static StorageLevel apply(
      boolean useDisk, boolean useMemory, boolean deserialized, int replication) {
    return apply(useDisk, useMemory, false, deserialized, replication);
  }

  /** Makes a level from its parts. */
  public static StorageLevel apply(
      boolean useDisk,
      boolean useMemory,
      boolean useOffHeap,
      boolean deserialized,
      int replication) {
    return new StorageLevel(useDisk, useMemory, useOffHeap, deserialized, replication);
  }

  /** Returns the level with a name such as {@code MEMORY_AND_DISK}. */
  public static StorageLevel fromString(String name) {
    return switch (name) {
      case "NONE" -> NONE();
      case "DISK_ONLY" -> DISK_ONLY();
      case "DISK_ONLY_2" -> DISK_ONLY_2();
      case "MEMORY_ONLY" -> MEMORY_ONLY();
      case "MEMORY_ONLY_2" -> MEMORY_ONLY_2();
      case "MEMORY_ONLY_SER" -> MEMORY_ONLY_SER();
      case "MEMORY_ONLY_SER_2" -> MEMORY_ONLY_SER_2();
      case "MEMORY_AND_DISK" -> MEMORY_AND_DISK();
      case "MEMORY_AND_DISK_2" -> MEMORY_AND_DISK_2();
      case "MEMORY_AND_DISK_SER" -> MEMORY_AND_DISK_SER();
      case "MEMORY_AND_DISK_SER_2" -> MEMORY_AND_DISK_SER_2();
      case "DISK_ONLY_3" -> DISK_ONLY_3();
      case "OFF_HEAP" -> OFF_HEAP();
      default ->
          throw new IllegalArgumentException(
              "No storage level is called " + name + ". Use a name such as MEMORY_AND_DISK.");
    };
  }

  /** Nothing is kept. */
  public static StorageLevel NONE() {
    return apply(false, false, false, false, 1);
  }

  /** Bytes on disk. */
  public static StorageLevel DISK_ONLY() {
    return apply(true, false, false, false, 1);
  }

  /** As {@code DISK_ONLY}, with a copy on a second node. */
  public static StorageLevel DISK_ONLY_2() {
    return apply(true, false, false, false, 2);
  }

  /** Objects on the heap; what does not fit is computed again. */
  public static StorageLevel MEMORY_ONLY() {
    return apply(false, true, false, true, 1);
  }

  /** As {@code MEMORY_ONLY}, with a copy on a second node. */
  public static StorageLevel MEMORY_ONLY_2() {
    return apply(false, true, false, true, 2);
  }

  /** Bytes on the heap; what does not fit is computed again. */
  public static StorageLevel MEMORY_ONLY_SER() {
    return apply(false, true, false, false, 1);
  }

  /** As {@code MEMORY_ONLY_SER}, with a copy on a second node. */
  public static StorageLevel MEMORY_ONLY_SER_2() {
    return apply(false, true, false, false, 2);
  }

  /** Objects on the heap; what does not fit goes to disk. */
  public static StorageLevel MEMORY_AND_DISK() {
    return apply(true, true, false, true, 1);
  }

  /** As {@code MEMORY_AND_DISK}, with a copy on a second node. */
  public static StorageLevel MEMORY_AND_DISK_2() {
    return apply(true, true, false, true, 2);
  }

  /** Bytes on the heap; what does not fit goes to disk. */
  public static StorageLevel MEMORY_AND_DISK_SER() {
    return apply(true, true, false, false, 1);
  }

  /** As {@code MEMORY_AND_DISK_SER}, with a copy on a second node. */
  public static StorageLevel MEMORY_AND_DISK_SER_2() {
    return apply(true, true, false, false, 2);
  }

  /** As {@code DISK_ONLY}, with copies on two more nodes. */
  public static StorageLevel DISK_ONLY_3() {
    return apply(true, false, false, false, 3);
  }

  /** Bytes outside the heap; what does not fit goes to disk. */
  public static StorageLevel OFF_HEAP() {
    return apply(true, true, true, false, 1);
  }

  /** Returns whether partitions may go to disk. */
  public boolean useDisk() {
    return useDisk;
  }

  /** Returns whether partitions may stay in memory. */
  public boolean useMemory() {
    return useMemory;
  }

  /** Returns whether that memory lies outside the heap. */
  public boolean useOffHeap() {
    return useOffHeap;
  }

  /** Returns whether memory holds objects rather than bytes. */
  public boolean deserialized() {
    return deserialized;
  }

  /** Returns on how many nodes each partition is kept, where there are that many. */
  public int replication() {
    return replication;
  }

  /** Returns whether this level keeps anything. */
  public boolean isValid() {
    return useMemory || useDisk;
  }

  /** Returns this level in words. */
  public String description() {
    return (useDisk ? "Disk " : "")
        + (useMemory ? "Memory " : "")
        + (useOffHeap ? "(off heap) " : "")
        + (deserialized ? "Deserialized " : "Serialized ")
        + replication
        + "x Replicated";
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof StorageLevel that
        && useDisk == that.useDisk
        && useMemory == that.useMemory
        && useOffHeap == that.useOffHeap
        && deserialized == that.deserialized
        && replication == that.replication;
  }

  @Override
  public int hashCode() {
    return Objects.hash(useDisk, useMemory, useOffHeap, deserialized, replication);
  }

  @Override
  public String toString() {
    return "StorageLevel(" + description() + ")";
  }
}
