/** Internal: translates jars that were compiled against Spark's Java API. */
@NullMarked
package dev.kindling.spark;

import org.jspecify.annotations.NullMarked;
