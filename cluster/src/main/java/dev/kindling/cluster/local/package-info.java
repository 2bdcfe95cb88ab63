/** Internal: the child JVMs of a local-cluster master. It may change in any release. */
@NullMarked
package dev.kindling.cluster.local;

import org.jspecify.annotations.NullMarked;
