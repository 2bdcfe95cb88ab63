/** Internal: submitting an application, and following it. It may change in any release. */
@NullMarked
package dev.kindling.yarn.client;

import org.jspecify.annotations.NullMarked;
