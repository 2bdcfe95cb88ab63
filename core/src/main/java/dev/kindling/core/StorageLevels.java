package dev.kindling.core;

/** The levels of {@link StorageLevel} as constants. */
public final class StorageLevels {
  /** Nothing is kept. */
  public static final StorageLevel NONE = StorageLevel.NONE();

  /** Bytes on disk. */
  public static final StorageLevel DISK_ONLY = StorageLevel.DISK_ONLY();

  /** As {@code DISK_ONLY}, with a copy on a second node. */
  public static final StorageLevel DISK_ONLY_2 = StorageLevel.DISK_ONLY_2();

  /** Objects on the heap; what does not fit is computed again. */
  public static final StorageLevel MEMORY_ONLY = StorageLevel.MEMORY_ONLY();

  /** As {@code MEMORY_ONLY}, with a copy on a second node. */
  public static final StorageLevel MEMORY_ONLY_2 = StorageLevel.MEMORY_ONLY_2();

  /** Bytes on the heap; what does not fit is computed again. */
  public static final StorageLevel MEMORY_ONLY_SER = StorageLevel.MEMORY_ONLY_SER();

  /** As {@code MEMORY_ONLY_SER}, with a copy on a second node. */
  public static final StorageLevel MEMORY_ONLY_SER_2 = StorageLevel.MEMORY_ONLY_SER_2();

  /** Objects on the heap; what does not fit goes to disk. */
  public static final StorageLevel MEMORY_AND_DISK = StorageLevel.MEMORY_AND_DISK();

  /** As {@code MEMORY_AND_DISK}, with a copy on a second node. */
  public static final StorageLevel MEMORY_AND_DISK_2 = StorageLevel.MEMORY_AND_DISK_2();

  /** Bytes on the heap; what does not fit goes to disk. */
  public static final StorageLevel MEMORY_AND_DISK_SER = StorageLevel.MEMORY_AND_DISK_SER();

  /** As {@code MEMORY_AND_DISK_SER}, with a copy on a second node. */
  public static final StorageLevel MEMORY_AND_DISK_SER_2 = StorageLevel.MEMORY_AND_DISK_SER_2();

  /** As {@code DISK_ONLY}, with copies on two more nodes. */
  public static final StorageLevel DISK_ONLY_3 = StorageLevel.DISK_ONLY_3();

  /** Bytes outside the heap; what does not fit goes to disk. */
  public static final StorageLevel OFF_HEAP = StorageLevel.OFF_HEAP();

  private StorageLevels() {}

  /** The same as {@link StorageLevel#apply(boolean, boolean, boolean, boolean, int)}. */
  public static StorageLevel create(
      boolean useDisk,
      boolean useMemory,
      boolean useOffHeap,
      boolean deserialized,
      int replication) {
    return StorageLevel.apply(useDisk, useMemory, useOffHeap, deserialized, replication);
  }
}
