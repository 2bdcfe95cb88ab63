/** Internal: the programs that {@code bin/kindling example} runs. They are meant to be read. */
@NullMarked
package dev.kindling.examples;

import org.jspecify.annotations.NullMarked;
