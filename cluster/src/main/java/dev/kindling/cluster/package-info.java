/**
 * Internal: nodes, membership, the bulk channel, TLS and the shipping of classes. It may change in
 * any release.
 */
@NullMarked
package dev.kindling.cluster;

import org.jspecify.annotations.NullMarked;
