/** Internal: Spark's Hadoop methods, for programs that were translated from Spark's API. */
@NullMarked
package dev.kindling.hadoop.spark;

import org.jspecify.annotations.NullMarked;
