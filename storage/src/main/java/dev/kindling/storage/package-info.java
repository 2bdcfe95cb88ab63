/**
 * Internal: a node's blocks, and the memory and disk that hold them. It may change in any release.
 */
@NullMarked
package dev.kindling.storage;

import org.jspecify.annotations.NullMarked;
