/** Internal: a node's process, from its start to its end. It may change in any release. */
@NullMarked
package dev.kindling.cluster.node;

import org.jspecify.annotations.NullMarked;
