package dev.pawl;

import dev.pawl.backup.Backups;
import dev.pawl.database.Database;
import dev.pawl.database.History;
import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import dev.pawl.source.Loader;
import dev.pawl.source.Sources;
import java.sql.SQLException;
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
            sources = new Loader(settings(), database.vendorFolders(), database::newSyntax).load(setup.classLoader());
        }
        return sources;
    }

    Backups backups() throws SQLException {
        if (backups == null) {
            backups = new Backups(database, settings());
        }
        return backups;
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
