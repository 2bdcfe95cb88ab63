/** Internal: a driver's side of YARN. It may change in any release. */
@NullMarked
package dev.kindling.yarn;

import org.jspecify.annotations.NullMarked;
