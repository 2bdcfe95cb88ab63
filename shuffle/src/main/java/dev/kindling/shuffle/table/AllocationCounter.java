package dev.kindling.shuffle.table;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.function.LongSupplier;

/** The JVM's count of the bytes that a thread has allocated. */
final class AllocationCounter {
  private static final LongSupplier COUNTER = findCounter();

  private AllocationCounter() {}

  /** Returns the count so far, which stands still in a JVM that keeps none. */
  static long byThisThread() {
    return COUNTER.getAsLong();
  }

  private static LongSupplier findCounter() {
    try {
      if (ManagementFactory.getThreadMXBean() instanceof ThreadMXBean threads
          && threads.isThreadAllocatedMemorySupported()) {
        return threads::getCurrentThreadAllocatedBytes;
      }
    } catch (LinkageError e) {
      // The runtime was linked without its management modules.
    }
    return () -> 0;
  }
}
