package dev.pawl;

import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.util.List;

/** Decides, once, where a database without a history stands. */
final class Takeover {

    private static final int TABLES_SHOWN = 5;

    private final Context context;
    private final List<Problem> problems;

    Takeover(Context context, List<Problem> problems) {
        this.context = context;
        this.problems = problems;
    }

    /** The history's first rows; none for an empty database, or with a problem added. */
    List<HistoryRow> rows() throws SQLException {
        List<String> tables = context.database().tables();
        tables.removeIf(context.settings().getTable()::equalsIgnoreCase);
        if (tables.isEmpty()) {
            return List.of();
        }
        String version = context.settings().getBaseline().getVersion();
        if (version != null) {
            return List.of(
                    HistoryRow.baseline(Version.of(version), context.database().account()));
        }
        problems.add(new Problem(
                "The database has tables ("
                        + String.join(", ", tables.subList(0, Math.min(TABLES_SHOWN, tables.size())))
                        + (tables.size() > TABLES_SHOWN ? ", ..." : "") + ") but no history in "
                        + context.settings().getTable() + ", so its version is unknown.",
                "set migrations.baseline.version to the last migration that it already has, or to 0 if it has none. If"
                        + " it should have a history, check the URL, migrations.schema and migrations.table."));
        return List.of();
    }
}
