package dev.pawl;

import static java.util.Objects.requireNonNull;

import dev.pawl.backup.BackupHook;
import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Brings a database to the schema that its application expects.
 *
 * <pre>{@code
 * Migrator.builder(dataSource).locations("file:db").build().migrate();
 * }</pre>
 *
 * <p>A migrator is safe to share between threads. Each call borrows one connection, looks at the files and the history
 * afresh, and reports any failure as a {@link MigrationException}.
 */
public final class Migrator {

    private final Setup setup;

    private Migrator(Setup setup) {
        this.setup = setup;
    }

    /** Starts to configure a migrator for this database. */
    public static Builder builder(DataSource dataSource) {
        return new Builder(dataSource);
    }

    /** Applies what is pending, and returns it in the order in which it ran. */
    public List<PendingMigration> migrate() {
        return setup.connected(context -> new Run(context).migrate());
    }

    /** Says what {@link #migrate()} would do, or why it would refuse. Takes no lock and writes nothing. */
    public MigrationPlan plan() {
        return setup.connected(
                context -> MigrationPlan.of(Survey.of(context, context.history().read()), context));
    }

    /** Fails if anything is pending or wrong. Takes no lock and writes nothing. */
    public void validate() {
        plan().requireUpToDate();
    }

    /** The highest version that is wholly applied; empty if there is none. */
    public Optional<Version> currentVersion() {
        return setup.connected(
                context -> HistoryRow.currentVersion(context.history().read()));
    }

    /** What has been applied, in that order, including a migration that is half applied. */
    public List<HistoryEntry> history() {
        return setup.connected(context -> HistoryEntry.of(context.history().read()));
    }

    /** Corrects the history of one version, and returns an account of the change. No migration is run or undone. */
    public String repair(Version version, RepairAction action) {
        return setup.connected(context -> context.database().locked(() -> new Repair(context, version).apply(action)));
    }

    /**
     * Puts a SQLite file back as it was before the last upgrade began, or as in {@code backup.restore-from}, and
     * returns an account of that. The state that it replaces is kept as a further file.
     */
    public String restore() {
        return setup.connected(
                context -> context.database().locked(() -> context.backups().restore(context.versionOrZero())));
    }

    /** Configures a {@link Migrator}. Whatever is not set has the default of its {@code migrations.*} key. */
    public static final class Builder {

        private final DataSource dataSource;
        private Settings settings = new Settings();
        private @Nullable ClassLoader classLoader = Thread.currentThread().getContextClassLoader();
        private @Nullable BackupHook backupHook;

        private Builder(DataSource dataSource) {
            this.dataSource = requireNonNull(dataSource, "dataSource");
        }

        /** Where the migrations are, as Spring resource locations such as {@code file:db}. */
        public Builder locations(String... locations) {
            settings.setLocations(List.of(locations));
            return this;
        }

        /** Changes any of the settings: {@code configure(settings -> settings.setStrict(true))}. */
        public Builder configure(Consumer<Settings> change) {
            change.accept(settings);
            return this;
        }

        /** Replaces all settings made so far. The migrator keeps the object, which should not change afterwards. */
        public Builder settings(Settings replacement) {
            this.settings = replacement;
            return this;
        }

        /** Resolves {@code classpath:} locations; by default the current thread's context class loader does. */
        public Builder classLoader(@Nullable ClassLoader loader) {
            this.classLoader = loader;
            return this;
        }

        /** Takes a backup before the first change. */
        public Builder backupHook(@Nullable BackupHook hook) {
            this.backupHook = hook;
            return this;
        }

        /** Touches neither the database nor the files. */
        public Migrator build() {
            return new Migrator(new Setup(dataSource, settings, classLoader, backupHook));
        }
    }
}
