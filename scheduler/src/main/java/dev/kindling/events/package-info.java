/** Internal: carries events from the engine to listeners. It may change in any release. */
@NullMarked
package dev.kindling.events;

import org.jspecify.annotations.NullMarked;
