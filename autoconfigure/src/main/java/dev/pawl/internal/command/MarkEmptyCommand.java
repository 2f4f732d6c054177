package dev.pawl.internal.command;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.history.History;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/**
 * Records that a database is still empty, for a set that shares it and has a baseline. Otherwise the tables that
 * another set is about to create would pass for an old database, and the baseline would skip migrations.
 */
public record MarkEmptyCommand(Database database) {

    public static boolean isNeeded(MigratorConfig config) {
        MigratorConfig.Baseline baseline = config.baseline();
        return !config.otherHistoryTables().isEmpty()
                && (baseline.version() != null
                        || baseline.query() != null
                        || !baseline.probes().isEmpty());
    }

    /** Says whether it has recorded that. */
    public boolean run() throws SQLException {
        History history = new History(database);
        return isEmpty(history)
                && database.locked(() -> {
                    if (!isEmpty(history)) {
                        return false;
                    }
                    database.prepare(history::createIfAbsent);
                    database.inTransaction(
                            () -> history.insertAll(List.of(HistoryRow.baseline(Version.NONE, database.account()))));
                    return true;
                });
    }

    private boolean isEmpty(History history) throws SQLException {
        List<String> histories = new ArrayList<>(database.config.otherHistoryTables());
        histories.add(database.config.table());
        return history.read().isEmpty()
                && database.catalog().tables().stream()
                        .allMatch(table -> histories.stream().anyMatch(table::equalsIgnoreCase));
    }
}
