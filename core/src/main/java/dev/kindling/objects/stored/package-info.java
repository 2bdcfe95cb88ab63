/**
 * Internal: objects as the values of object files and checkpoints. It may change in any release.
 */
@NullMarked
package dev.kindling.objects.stored;

import org.jspecify.annotations.NullMarked;
