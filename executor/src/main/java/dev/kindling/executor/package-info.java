/** Internal: the Executor actor, and what happens inside a task. It may change in any release. */
@NullMarked
package dev.kindling.executor;

import org.jspecify.annotations.NullMarked;
