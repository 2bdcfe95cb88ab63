/** Internal: the steps and loops of fused pipelines. It may change in any release. */
@NullMarked
package dev.kindling.fuse;

import org.jspecify.annotations.NullMarked;
