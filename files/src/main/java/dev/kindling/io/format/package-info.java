/**
 * Internal: CSV and JSON, read into and written from a program's own types. It may change in any
 * release.
 */
@NullMarked
package dev.kindling.io.format;

import org.jspecify.annotations.NullMarked;
