/** Internal: finding, opening and committing files. It may change in any release. */
@NullMarked
package dev.kindling.io;

import org.jspecify.annotations.NullMarked;
