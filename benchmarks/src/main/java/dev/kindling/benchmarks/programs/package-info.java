/**
 * Internal: programs against Spark's API, which both engines run from one jar. It may change in any
 * release.
 */
@NullMarked
package dev.kindling.benchmarks.programs;

import org.jspecify.annotations.NullMarked;
