/** Internal: where a process listens, and whom it trusts. It may change in any release. */
@NullMarked
package dev.kindling.cluster.tls;

import org.jspecify.annotations.NullMarked;
