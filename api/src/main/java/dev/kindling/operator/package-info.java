/**
 * Internal: how each method of the RDD classes builds lineage or runs a job. It may change in any
 * release.
 */
@NullMarked
package dev.kindling.operator;

import org.jspecify.annotations.NullMarked;
