package dev.pawl.migration;

import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The {@code migrations.backup.*} keys. */
public final class BackupSettings {

    /** Whether to back up before migrating. */
    private boolean enabled = true;

    /** Folder for SQLite backups. Defaults to the database file's path followed by ".backups". */
    private @Nullable String directory;

    /** How many of the latest schema versions, and of the latest upgrades, to keep SQLite backups of. */
    private int keep = 5;

    /** Whether to put a SQLite database back as it was before a run that fails. */
    private boolean restoreOnFailure;

    /** Backup file that the restore mode restores. Defaults to the one from before the last upgrade. */
    private @Nullable String restoreFrom;

    /** Program and arguments that back up a server database. No shell is involved. */
    private List<String> command = List.of();

    /** How long the backup command may run before it is stopped and the start fails. 0 sets no limit. */
    private Duration timeout = Duration.ofHours(6);

    public boolean isEnabled() {
        return enabled;
    }

    public void setEnabled(boolean enabled) {
        this.enabled = enabled;
    }

    public @Nullable String getDirectory() {
        return directory;
    }

    public void setDirectory(@Nullable String directory) {
        this.directory = directory == null || directory.isBlank() ? null : directory;
    }

    public int getKeep() {
        return keep;
    }

    public void setKeep(int keep) {
        if (keep < 1) {
            throw new IllegalArgumentException(
                    "migrations.backup.keep must be at least 1; migrations.backup.enabled=false turns backups off");
        }
        this.keep = keep;
    }

    public boolean isRestoreOnFailure() {
        return restoreOnFailure;
    }

    public void setRestoreOnFailure(boolean restoreOnFailure) {
        this.restoreOnFailure = restoreOnFailure;
    }

    public @Nullable String getRestoreFrom() {
        return restoreFrom;
    }

    public void setRestoreFrom(@Nullable String restoreFrom) {
        this.restoreFrom = restoreFrom == null || restoreFrom.isBlank() ? null : restoreFrom;
    }

    public List<String> getCommand() {
        return command;
    }

    public void setCommand(List<String> command) {
        this.command = List.copyOf(command);
    }

    public Duration getTimeout() {
        return timeout;
    }

    public void setTimeout(Duration timeout) {
        if (timeout.isNegative()) {
            throw new IllegalArgumentException("migrations.backup.timeout must not be negative");
        }
        this.timeout = timeout;
    }
}
