/** Reads and writes SQL databases through JDBC. Start at {@link dev.kindling.jdbc.Database}. */
@NullMarked
package dev.kindling.jdbc;

import org.jspecify.annotations.NullMarked;
