/** Settings, versions, events and failures. */
@NullMarked
package dev.pawl.migration;

import org.jspecify.annotations.NullMarked;
