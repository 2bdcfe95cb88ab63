/** Internal: how nodes form a cluster, and how drivers find them. It may change in any release. */
@NullMarked
package dev.kindling.cluster.membership;

import org.jspecify.annotations.NullMarked;
