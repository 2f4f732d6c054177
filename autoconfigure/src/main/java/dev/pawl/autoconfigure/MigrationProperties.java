package dev.pawl.autoconfigure;

import dev.pawl.migration.RepairAction;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;

/** The {@code migrations.*} keys: the migrator's settings, and those that only an application needs. */
@ConfigurationProperties(prefix = "migrations", ignoreUnknownFields = false)
public class MigrationProperties extends Settings {

    /** Whether Pawl does anything at all. */
    private boolean enabled = true;

    /** What to do at start-up. */
    private Mode mode = Mode.MIGRATE;

    private final Repair repair = new Repair();

    public boolean isEnabled() {
        return enabled;
    }

    public void setEnabled(boolean enabled) {
        this.enabled = enabled;
    }

    public Mode getMode() {
        return mode;
    }

    public void setMode(Mode mode) {
        this.mode = mode;
    }

    public Repair getRepair() {
        return repair;
    }

    /** What to do at start-up. */
    public enum Mode {
        /** Migrate, and go on starting. */
        MIGRATE,
        /** Correct the history of one version, and end the process. */
        REPAIR,
        /** Restore a SQLite backup, and end the process. */
        RESTORE
    }

    /** The {@code migrations.repair.*} keys. */
    public static final class Repair {

        /** Version whose history the repair mode corrects. */
        private @Nullable String version;

        /** What the repair mode does to that version. */
        private @Nullable RepairAction action;

        public @Nullable String getVersion() {
            return version;
        }

        public void setVersion(@Nullable String version) {
            this.version = version == null ? null : Version.of(version).toString();
        }

        public @Nullable RepairAction getAction() {
            return action;
        }

        public void setAction(@Nullable RepairAction action) {
            this.action = action;
        }
    }
}
