/** Hadoop's input and output formats as RDDs. Start at {@link dev.kindling.hadoop.Hadoop}. */
@NullMarked
package dev.kindling.hadoop;

import org.jspecify.annotations.NullMarked;
