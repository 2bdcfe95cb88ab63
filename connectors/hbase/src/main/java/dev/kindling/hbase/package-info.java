/** Scans and writes HBase tables. Start at {@link dev.kindling.hbase.HBase}. */
@NullMarked
package dev.kindling.hbase;

import org.jspecify.annotations.NullMarked;
