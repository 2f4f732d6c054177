/** The hook for an application's own backups. */
@NullMarked
package dev.pawl.backup;

import org.jspecify.annotations.NullMarked;
