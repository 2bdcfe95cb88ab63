/** Internal: splits of files, read as lines or as fixed records. It may change in any release. */
@NullMarked
package dev.kindling.io.text;

import org.jspecify.annotations.NullMarked;
