/** Internal: object files and checkpoints. It may change in any release. */
@NullMarked
package dev.kindling.io.stored;

import org.jspecify.annotations.NullMarked;
