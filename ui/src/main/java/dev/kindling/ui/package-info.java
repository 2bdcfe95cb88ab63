/** The web page. {@link dev.kindling.ui.KindlingUI} starts it. */
@NullMarked
package dev.kindling.ui;

import org.jspecify.annotations.NullMarked;
