/**
 * Internal: how nodes serve blocks to each other, for the drivers that they work for. It may change
 * in any release.
 */
@NullMarked
package dev.kindling.cluster.blocks;

import org.jspecify.annotations.NullMarked;
