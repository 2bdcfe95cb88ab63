/** Internal: closures and objects of any type as bytes. It may change in any release. */
@NullMarked
package dev.kindling.objects.serial;

import org.jspecify.annotations.NullMarked;
