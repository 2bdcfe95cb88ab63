/**
 * Internal: records as bytes, for data that lives no longer than a context. It may change in any
 * release.
 */
@NullMarked
package dev.kindling.objects.codec;

import org.jspecify.annotations.NullMarked;
