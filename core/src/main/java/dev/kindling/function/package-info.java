/**
 * The functions that RDD operations take. Each is serializable and may throw checked exceptions.
 */
@NullMarked
package dev.kindling.function;

import org.jspecify.annotations.NullMarked;
