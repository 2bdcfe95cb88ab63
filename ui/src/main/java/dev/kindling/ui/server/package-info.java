/** Internal: the page's server and its history. It may change in any release. */
@NullMarked
package dev.kindling.ui.server;

import org.jspecify.annotations.NullMarked;
