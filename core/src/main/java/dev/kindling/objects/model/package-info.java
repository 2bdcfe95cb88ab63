/**
 * Internal: the one description of each class, by which it is compared, copied and weighed. It may
 * change in any release.
 */
@NullMarked
package dev.kindling.objects.model;

import org.jspecify.annotations.NullMarked;
