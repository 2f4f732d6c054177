/** When to back up, what to keep, and the backup command. Only {@link dev.pawl.backup.BackupHook} is public API. */
@NullMarked
package dev.pawl.backup;

import org.jspecify.annotations.NullMarked;
