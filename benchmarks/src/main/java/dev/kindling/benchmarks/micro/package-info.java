/** Internal: JMH benchmarks of the data path's parts. */
@NullMarked
package dev.kindling.benchmarks.micro;

import org.jspecify.annotations.NullMarked;
