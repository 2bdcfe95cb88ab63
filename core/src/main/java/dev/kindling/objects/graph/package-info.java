/**
 * Internal: any graph of objects as bytes, with the meaning of Java serialization. It may change in
 * any release.
 */
@NullMarked
package dev.kindling.objects.graph;

import org.jspecify.annotations.NullMarked;
