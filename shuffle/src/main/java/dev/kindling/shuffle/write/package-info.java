/**
 * Internal: a map task's output, cut into a section for each reducer. It may change in any release.
 */
@NullMarked
package dev.kindling.shuffle.write;

import org.jspecify.annotations.NullMarked;
