/** Internal: how a node gets a driver's classes, jars and answers. It may change in any release. */
@NullMarked
package dev.kindling.cluster.shipping;

import org.jspecify.annotations.NullMarked;
