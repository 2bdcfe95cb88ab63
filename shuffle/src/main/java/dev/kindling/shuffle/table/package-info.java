/**
 * Internal: the parts of a keyed table: its index, its columns and its memory. It may change in any
 * release.
 */
@NullMarked
package dev.kindling.shuffle.table;

import org.jspecify.annotations.NullMarked;
