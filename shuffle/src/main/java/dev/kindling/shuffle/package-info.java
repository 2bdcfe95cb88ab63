/**
 * Internal: how records cross a shuffle, and are combined, grouped, joined and sorted within a
 * memory budget. It may change in any release.
 *
 * <p>One rule holds throughout: spilling changes neither the records nor their order. Keys come out
 * in the order they first appeared, a key's values in the order they arrived, and sorts are stable.
 */
@NullMarked
package dev.kindling.shuffle;

import org.jspecify.annotations.NullMarked;
