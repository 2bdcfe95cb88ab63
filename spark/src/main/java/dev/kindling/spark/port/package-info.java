/** Ports a project's Java sources from Spark's API to Kindling's. */
@NullMarked
package dev.kindling.spark.port;

import org.jspecify.annotations.NullMarked;
