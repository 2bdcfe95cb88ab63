/** Internal: what the actors' protocols share. It may change in any release. */
@NullMarked
package dev.kindling.protocol;

import org.jspecify.annotations.NullMarked;
