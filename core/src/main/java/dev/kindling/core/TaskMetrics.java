package dev.kindling.core;

import java.time.Duration;

/**
 * What one attempt at a task did. An attempt that was lost with its executor has only zeros.
 *
 * @param runTime how long it ran on its thread
 * @param records how many records it gave to its shuffle, before any combining, or to the driver
 * @param shuffleBytesRead the shuffle output that it read, uncompressed
 * @param shuffleBytesWritten the shuffle output that it wrote, uncompressed
 * @param spilledBytes what it moved to disk for want of memory, uncompressed
 * @param resultBytes what it sent to the driver
 */
public record TaskMetrics(
    Duration runTime,
    long records,
    long shuffleBytesRead,
    long shuffleBytesWritten,
    long spilledBytes,
    long resultBytes) {}
