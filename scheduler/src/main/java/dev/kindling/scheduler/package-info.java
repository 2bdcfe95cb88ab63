/**
 * Internal: from jobs to stages, and from tasks to slots. Each actor only delivers what a plain
 * class decides. It may change in any release.
 */
@NullMarked
package dev.kindling.scheduler;

import org.jspecify.annotations.NullMarked;
