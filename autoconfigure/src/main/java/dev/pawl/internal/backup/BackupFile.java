package dev.pawl.internal.backup;

import dev.pawl.migration.Version;
import java.nio.file.Path;
import java.time.Instant;

/** A file that Pawl wrote into the backup folder, known by its name. */
record BackupFile(Path path, Version version, Instant time, Purpose purpose) {

    /** Why the copy was made. */
    enum Purpose {
        /** Before an upgrade began. */
        UPGRADE(""),
        /** Before a further try at an upgrade that had failed. */
        RETRY("-retry"),
        /** What the restore mode replaced. It may hold rows that are nowhere else. */
        REPLACED("-replaced"),
        /** What restore-on-failure replaced. It differs from its backup only by the failed run. */
        FAILED("-failed");

        final String suffix;

        Purpose(String suffix) {
            this.suffix = suffix;
        }
    }

    boolean isBackup() {
        return purpose == Purpose.UPGRADE || purpose == Purpose.RETRY;
    }
}
