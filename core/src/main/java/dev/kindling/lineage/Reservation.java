package dev.kindling.lineage;

/** Memory that one table or buffer holds. */
public interface Reservation extends AutoCloseable {
  /** Asks to hold this many bytes in all. On false the holder must spill. */
  boolean resize(long bytes);

  /** Holds this many bytes in all, room or no room: for what cannot be spilled. */
  void insist(long bytes);

  @Override
  void close();
}
