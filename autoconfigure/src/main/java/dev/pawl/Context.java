package dev.pawl;

import dev.pawl.internal.backup.Backups;
import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.execute.MigrationExecutor;
import dev.pawl.internal.history.History;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.Progress;
import dev.pawl.internal.schema.Schema;
import dev.pawl.internal.source.Callbacks;
import dev.pawl.internal.source.Loader;
import dev.pawl.internal.source.Sources;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.migration.Kind;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** One call of a migrator: its connection, and the things that are read at most once. */
final class Context {

    private final Setup setup;
    private final Database database;
    private final History history;
    private @Nullable Sources sources;
    private @Nullable Backups backups;

    Context(Setup setup, Database database) {
        this.setup = setup;
        this.database = database;
        this.history = new History(database, setup.settings());
    }

    Setup setup() {
        return setup;
    }

    Settings settings() {
        return setup.settings();
    }

    Database database() {
        return database;
    }

    History history() {
        return history;
    }

    Sources sources() {
        if (sources == null) {
            Sources all = new Loader(settings(), database).load(setup.classLoader(), setup.javaMigrations());
            boolean withoutSnapshots = setup.purpose() == Setup.Purpose.TEST_WITHOUT_SNAPSHOTS;
            if (withoutSnapshots) {
                all = all.without(Kind.SNAPSHOT);
            }
            boolean partWay = (withoutSnapshots || setup.purpose() == Setup.Purpose.TEST)
                    && settings().getTarget() != null;
            sources = partWay ? all.without(Kind.REPEATABLE).withoutAfterRun() : all;
        }
        return sources;
    }

    void logWarnings() {
        for (String warning : sources().warnings()) {
            LogFactory.getLog(Migrator.class).warn(warning);
        }
    }

    Backups backups() throws SQLException {
        if (backups == null) {
            backups = new Backups(database, settings(), setup.purpose() == Setup.Purpose.SCRATCH);
        }
        return backups;
    }

    void backUp(Version current) throws SQLException {
        if (setup.purpose() != Setup.Purpose.SCRATCH) {
            backups().take(current, setup::login, setup.backupHook());
        }
    }

    Optional<Migration> newestSnapshot() {
        return sources().migrations().stream()
                .filter(each -> each.kind() == Kind.SNAPSHOT)
                .max(Comparator.comparing(Migration::version));
    }

    /** Runs a script as if it were a migration, but records nothing. */
    void runUnrecorded(SqlMigration script) throws SQLException {
        if (!script.problems(Progress.NONE).isEmpty()) {
            throw new MigrationException(script.problems(Progress.NONE), null);
        }
        database.locked(() -> {
            history.read();
            database.prepare(history::createIfAbsent);
            try (MigrationExecutor executor =
                    new MigrationExecutor(database, history, settings(), Callbacks.NONE, setup::secretsOfCode)) {
                executor.runUnrecorded(List.of(script));
            }
            return script;
        });
    }

    /** Without the history table. */
    Schema schema() throws SQLException {
        return database.catalog().schemaWithout(database.historyTable());
    }

    /** Without the history table. */
    Map<String, Long> rowCounts() throws SQLException {
        Map<String, Long> counts = new TreeMap<>();
        for (String table : database.catalog().tables()) {
            if (!table.equalsIgnoreCase(database.historyTable())) {
                counts.put(
                        table, Long.valueOf(database.jdbc().string("SELECT count(*) FROM " + database.qualify(table))));
            }
        }
        return counts;
    }

    /** For naming a copy of the database, which must be possible whatever state it is in. */
    Version versionOrZero() {
        try {
            return HistoryRow.currentVersion(history.read()).orElse(Version.ZERO);
        } catch (SQLException | MigrationException e) {
            return Version.ZERO;
        }
    }
}
