/** When to back up, and what to keep. */
@NullMarked
package dev.pawl.internal.backup;

import org.jspecify.annotations.NullMarked;
