/**
 * Internal: a table's records on disk, and the order in which they come back. It may change in any
 * release.
 */
@NullMarked
package dev.kindling.shuffle.spill;

import org.jspecify.annotations.NullMarked;
