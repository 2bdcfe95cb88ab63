/**
 * Internal: small helpers for threads, failures, iterators and text. It may change in any release.
 */
@NullMarked
package dev.kindling.util;

import org.jspecify.annotations.NullMarked;
