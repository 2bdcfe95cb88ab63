/** The entry point, {@link dev.kindling.KindlingContext}, and the RDD classes. */
@NullMarked
package dev.kindling;

import org.jspecify.annotations.NullMarked;
