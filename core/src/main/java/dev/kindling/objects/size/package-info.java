/** Internal: estimates of the heap that objects take. It may change in any release. */
@NullMarked
package dev.kindling.objects.size;

import org.jspecify.annotations.NullMarked;
