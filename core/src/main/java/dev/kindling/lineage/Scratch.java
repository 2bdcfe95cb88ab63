package dev.kindling.lineage;

/** A task's share of its node's memory and disk. What is still open when the task ends is freed. */
public interface Scratch {
  /** Returns the bytes that the task may hold in all. */
  long share();

  /** Returns an empty reservation. */
  Reservation reserve();

  /** Returns a spool that stays in memory for as long as there is room. */
  Spool spool();

  /** Returns a spool for data that has already been found not to fit. */
  Spool spill();

  /** Returns the page size at which the open pages of that many sections stay within the share. */
  int pageSize(int sections);

  /** Notes that records will refer to the spool, so that a cache of them must keep it alive. */
  void lend(Spool spool);
}
