/**
 * Internal: reading one partition of a shuffle from the stores that hold it. It may change in any
 * release.
 */
@NullMarked
package dev.kindling.shuffle.fetch;

import org.jspecify.annotations.NullMarked;
