/** Internal: how keys hash, compare and sort. It may change in any release. */
@NullMarked
package dev.kindling.objects.keys;

import org.jspecify.annotations.NullMarked;
