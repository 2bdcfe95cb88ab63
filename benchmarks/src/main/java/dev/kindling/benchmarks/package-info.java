/**
 * Internal: measurements of speed, memory and recovery. docs/performance.md says how to run them.
 */
@NullMarked
package dev.kindling.benchmarks;

import org.jspecify.annotations.NullMarked;
