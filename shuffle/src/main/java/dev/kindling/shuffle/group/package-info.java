/** Internal: gathering each key's values, in memory or on disk. It may change in any release. */
@NullMarked
package dev.kindling.shuffle.group;

import org.jspecify.annotations.NullMarked;
