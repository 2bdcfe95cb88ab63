/** Internal: the application master. It may change in any release. */
@NullMarked
package dev.kindling.yarn.master;

import org.jspecify.annotations.NullMarked;
