/** Internal: sorting a partition by key. It may change in any release. */
@NullMarked
package dev.kindling.shuffle.sort;

import org.jspecify.annotations.NullMarked;
