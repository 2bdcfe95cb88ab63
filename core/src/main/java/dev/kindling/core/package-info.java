/**
 * The public vocabulary of RDD programs: tuples, partitioners, storage levels and shared variables.
 */
@NullMarked
package dev.kindling.core;

import org.jspecify.annotations.NullMarked;
