/** Internal: hash joins. It may change in any release. */
@NullMarked
package dev.kindling.shuffle.join;

import org.jspecify.annotations.NullMarked;
