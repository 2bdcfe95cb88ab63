/**
 * Internal: the threads' side of a driver. It plans jobs, waits for them, and answers running
 * tasks. It may change in any release.
 */
@NullMarked
package dev.kindling.driver;

import org.jspecify.annotations.NullMarked;
