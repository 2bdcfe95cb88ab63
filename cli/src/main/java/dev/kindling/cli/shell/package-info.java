/** Internal: JShell with a context, whose classes and variables reach the nodes. */
@NullMarked
package dev.kindling.cli.shell;

import org.jspecify.annotations.NullMarked;
