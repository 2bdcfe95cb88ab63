/** Internal: settings and masters, parsed and checked. It may change in any release. */
@NullMarked
package dev.kindling.settings;

import org.jspecify.annotations.NullMarked;
