/** Reads and writes Cassandra tables. Start at {@link dev.kindling.cassandra.Cassandra}. */
@NullMarked
package dev.kindling.cassandra;

import org.jspecify.annotations.NullMarked;
