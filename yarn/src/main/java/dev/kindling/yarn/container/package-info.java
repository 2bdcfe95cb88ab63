/** Internal: what runs in a container, and how it talks. It may change in any release. */
@NullMarked
package dev.kindling.yarn.container;

import org.jspecify.annotations.NullMarked;
