/** Internal: the same programs timed on Kindling, on Spark and written by hand. */
@NullMarked
package dev.kindling.benchmarks.race;

import org.jspecify.annotations.NullMarked;
