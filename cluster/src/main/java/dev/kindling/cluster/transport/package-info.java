/**
 * Internal: the bulk channel, which carries what is too large for an actor message. It may change
 * in any release.
 */
@NullMarked
package dev.kindling.cluster.transport;

import org.jspecify.annotations.NullMarked;
