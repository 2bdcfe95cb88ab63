/** Internal: CSV and JSON, read into and written from a program's own types. */
@NullMarked
package dev.kindling.format;

import org.jspecify.annotations.NullMarked;
