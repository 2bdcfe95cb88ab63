package dev.kindling.driver;

import dev.kindling.protocol.Payload;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Holds what tasks send ahead of their reports. What no report claims is thrown away in time. */
final class PendingResults {
  private final AtomicLong handles = new AtomicLong();
  private final Map<Long, Object> values = new ConcurrentHashMap<>();
  private long lastBeforeSweep;

  long put(Object value) {
    long handle = handles.incrementAndGet();
    values.put(handle, value);
    return handle;
  }

  /**
   * Returns a parcel's value, or its bytes in a {@link Payload} if they came inline; null for none.
   */
  @Nullable Object claim(Payload parcel, boolean keep) {
    if (parcel.inline() != null) {
      return parcel;
    }
    return keep ? values.get(parcel.handle()) : values.remove(parcel.handle());
  }

  /** Drops what was here at the sweep before. One thread calls it, at long intervals. */
  void sweep() {
    values.keySet().removeIf(handle -> handle <= lastBeforeSweep);
    lastBeforeSweep = handles.get();
  }
}
