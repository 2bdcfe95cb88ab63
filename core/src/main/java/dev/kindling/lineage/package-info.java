/**
 * Internal: the graph of data sets, and what an operator sees of a running task. It may change in
 * any release.
 */
@NullMarked
package dev.kindling.lineage;

import org.jspecify.annotations.NullMarked;
