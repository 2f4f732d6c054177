package dev.pawl;

import static java.util.Objects.requireNonNull;

import dev.pawl.backup.BackupHook;
import dev.pawl.code.JavaMigration;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.migration.MigrationEvent;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import java.time.Duration;
import java.util.ArrayList;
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
    private final Object statusLock = new Object();
    private @Nullable List<Migration> knownMigrations;

    private Migrator(Setup setup) {
        this.setup = setup;
    }

    /** Starts to configure a migrator for this database. */
    public static Builder builder(DataSource dataSource) {
        return new Builder(dataSource);
    }

    /** Applies what is pending, and returns it in the order in which it ran. */
    public List<PendingMigration> migrate() {
        long start = System.nanoTime();
        try {
            setup.publish(new MigrationEvent.RunStarted(setup.name()));
            List<PendingMigration> applied = setup.connected(context -> new MigrateCommand(context).migrate());
            setup.publish(new MigrationEvent.RunFinished(
                    setup.name(), applied.size(), Duration.ofNanos(System.nanoTime() - start)));
            return applied;
        } catch (MigrationException e) {
            try {
                setup.publish(new MigrationEvent.RunFailed(setup.name(), e));
            } catch (MigrationException listenersFailure) {
                e.addSuppressed(listenersFailure);
            }
            throw e;
        }
    }

    /** Says what {@link #migrate()} would do, or why it would refuse. Takes no lock and writes nothing. */
    public MigrationPlan plan() {
        return setup.connected(context ->
                MigrationPlan.of(Assessment.of(context, context.history().read()), context));
    }

    /**
     * Hands over, piece by piece, what would run: each migration's statements, and whether it is atomic. Fails if the
     * run would be refused. Takes no lock and writes nothing.
     */
    public void printPlan(Consumer<String> out) {
        setup.connected(context -> new PlanCommand(context, out).print());
    }

    /**
     * Migrates a temporary copy of a SQLite database, and hands over, line by line, each migration's time and the
     * changes in schema and rows. The database itself is only read.
     */
    public void rehearse(Consumer<String> out) {
        setup.connected(context -> new RehearseCommand(context, out).run());
    }

    /** Fails if anything is pending or wrong. Takes no lock and writes nothing. */
    public void validate() {
        setup.connected(context -> {
                    context.logWarnings();
                    return MigrationPlan.of(
                            Assessment.of(context, context.history().read()), context);
                })
                .requireUpToDate();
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

    /** Holds the history against the files as they were at the first call. Cheap, and waits for no migrator. */
    public MigrationStatus status() {
        if (setup.settings().getUsername() != null && setup.settings().getUrl() == null) {
            try {
                MigrationStatus pooled = status(Setup.Purpose.POOLED_GLANCE);
                if (pooled.applied() > 0) {
                    return pooled;
                }
            } catch (MigrationException ignored) {
                // The application's own account may not be allowed to read the history.
            }
        }
        return status(Setup.Purpose.GLANCE);
    }

    private MigrationStatus status(Setup.Purpose purpose) {
        return setup.usedFor(purpose).connected(context -> {
            List<HistoryRow> history = context.history().readSummary();
            synchronized (statusLock) {
                if (knownMigrations == null) {
                    knownMigrations = context.sources().migrations();
                    // Files are read on demand, and must be read while their connection is still open.
                    context.database().builtInPlaceholders();
                }
                return MigrationStatus.of(knownMigrations, history, setup.settings());
            }
        });
    }

    /** The DataSource that it was built for. */
    public DataSource dataSource() {
        return setup.dataSource();
    }

    Setup setup() {
        return setup;
    }

    /**
     * Corrects the history of one version, and returns an account of the change. No migration is run or undone.
     * {@link RepairAction#RENUMBER} takes an old version, and moves the rows of all renumbered migrations.
     */
    public String repair(Version version, RepairAction action) {
        return setup.connected(
                context -> context.database().locked(() -> new RepairCommand(context, version).apply(action)));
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
        private SettingsCopy settings = new SettingsCopy(new Settings());
        private @Nullable ClassLoader classLoader = Thread.currentThread().getContextClassLoader();
        private @Nullable BackupHook backupHook;
        private final List<JavaMigration> javaMigrations = new ArrayList<>();
        private final List<Consumer<MigrationEvent>> listeners = new ArrayList<>();
        private String name = "";
        private List<String> neighbours = List.of();

        private Builder(DataSource dataSource) {
            this.dataSource = requireNonNull(dataSource, "dataSource");
        }

        /** Where the migrations are, as Spring resource locations such as {@code file:db}. */
        public Builder locations(String... locations) {
            settings.current().setLocations(List.of(locations));
            return this;
        }

        /** Changes any of the settings: {@code configure(settings -> settings.setStrict(true))}. */
        public Builder configure(Consumer<Settings> change) {
            change.accept(settings.current());
            return this;
        }

        /**
         * Replaces all settings made so far. The builder never changes the object. Changes that you make to it count
         * until {@link #build()}.
         */
        public Builder settings(Settings replacement) {
            this.settings = new SettingsCopy(replacement);
            return this;
        }

        /** Resolves {@code classpath:} locations; by default the current thread's context class loader does. */
        public Builder classLoader(@Nullable ClassLoader loader) {
            this.classLoader = loader;
            return this;
        }

        /** Adds migrations written in Java. */
        public Builder javaMigrations(JavaMigration... migrations) {
            javaMigrations.addAll(List.of(migrations));
            return this;
        }

        /** Adds a listener, which is called on the migrating thread as things happen. If it throws, the run fails. */
        public Builder listener(Consumer<MigrationEvent> listener) {
            listeners.add(listener);
            return this;
        }

        /**
         * Makes this one of several migration sets.
         *
         * @param setName for its events
         * @param otherHistoryTables those of the sets that share its database, whose tables are then no reason to ask
         *     for a baseline
         */
        public Builder migrationSet(String setName, List<String> otherHistoryTables) {
            this.name = setName;
            this.neighbours = List.copyOf(otherHistoryTables);
            return this;
        }

        /** Takes a backup before the first change. */
        public Builder backupHook(@Nullable BackupHook hook) {
            this.backupHook = hook;
            return this;
        }

        /** Copies the settings as they are now. Touches neither the database nor the files. */
        public Migrator build() {
            return new Migrator(new Setup(
                    dataSource,
                    SettingsCopy.of(settings.current()),
                    classLoader,
                    List.copyOf(javaMigrations),
                    backupHook,
                    List.copyOf(listeners),
                    name,
                    neighbours,
                    Setup.Purpose.REAL));
        }
    }
}
