/** Internal: the command line behind {@code bin/kindling}. */
@NullMarked
package dev.kindling.cli;

import org.jspecify.annotations.NullMarked;
