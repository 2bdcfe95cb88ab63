package dev.kindling.objects.codec;

/** A sink that is faster if it is shown a few decoded records before it is given them. */
public interface LookingAhead {
  /** The most records shown at once. */
  int BATCH = 32;

  /** Returns whether that is worth doing now. */
  boolean wantsLookAhead();

  /** Sees the records that come next. It must not change them, nor what it makes of them. */
  void lookAhead(Object[] records, int count);
}
