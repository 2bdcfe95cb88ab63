/** Micrometer meters. {@link dev.kindling.micrometer.KindlingMetrics} binds them. */
@NullMarked
package dev.kindling.micrometer;

import org.jspecify.annotations.NullMarked;
