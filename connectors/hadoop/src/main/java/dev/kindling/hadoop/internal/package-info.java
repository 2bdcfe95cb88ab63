/** Internal: Hadoop's file systems, as a service that the engine finds on the class path. */
@NullMarked
package dev.kindling.hadoop.internal;

import org.jspecify.annotations.NullMarked;
