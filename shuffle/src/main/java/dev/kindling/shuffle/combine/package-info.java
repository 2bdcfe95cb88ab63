/**
 * Internal: folding each key's values, before and after a shuffle. It may change in any release.
 */
@NullMarked
package dev.kindling.shuffle.combine;

import org.jspecify.annotations.NullMarked;
