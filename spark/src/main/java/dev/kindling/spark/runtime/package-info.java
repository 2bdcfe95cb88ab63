/**
 * Internal: what a translated program calls where Kindling's API has no method of Spark's shape.
 *
 * <p>In the classes named {@code …Methods}, each public static method stands in for Spark's method
 * of that name, and takes the receiver first. One whose name begins with {@code create} stands in
 * for a constructor of the class that it returns, and one marked {@link
 * dev.kindling.spark.runtime.StaticOf} for a static method.
 */
@NullMarked
package dev.kindling.spark.runtime;

import org.jspecify.annotations.NullMarked;
