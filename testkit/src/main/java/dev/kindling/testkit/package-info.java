/** A JUnit 5 extension for programs that use Kindling, and faults to test them with. */
@NullMarked
package dev.kindling.testkit;

import org.jspecify.annotations.NullMarked;
