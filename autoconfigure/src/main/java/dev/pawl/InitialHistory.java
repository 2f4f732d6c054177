package dev.pawl;

import dev.pawl.internal.dialect.MigrationLock;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.takeover.HistoryImport;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The rows that a history needs before anything is applied: for a database from before Pawl, or from another tool. */
final class InitialHistory {

    private static final int TABLES_SHOWN = 5;

    private final Context context;
    private final Settings settings;
    private final List<HistoryRow> rows = new ArrayList<>();
    private final List<Problem> obstacles = new ArrayList<>();
    private @Nullable HistoryImport adoption;

    private InitialHistory(Context context) {
        this.context = context;
        this.settings = context.settings();
    }

    static InitialHistory none(Context context) {
        return new InitialHistory(context);
    }

    static InitialHistory of(Context context, List<HistoryRow> stored) throws SQLException {
        InitialHistory takeover = new InitialHistory(context);
        if (stored.isEmpty()) {
            takeover.decide();
        } else if (takeover.mayAdopt()) {
            takeover.adopt(HistoryImport.resume(context.database(), stored), stored);
        }
        return takeover;
    }

    private boolean mayAdopt() {
        return !"none".equalsIgnoreCase(settings.getAdoptFrom());
    }

    private void decide() throws SQLException {
        List<String> tables = context.database().catalog().tables();
        tables.removeIf(settings.getTable()::equalsIgnoreCase);
        // Another migration set of the same application may account for the tables, and for the other tool's history.
        boolean shared = tables.stream()
                .anyMatch(table -> context.setup().neighbours().stream().anyMatch(table::equalsIgnoreCase));
        if (mayAdopt() && !tables.isEmpty() && (!shared || settings.getAdoptFrom() != null)) {
            adopt(HistoryImport.find(context.database(), tables, settings.getAdoptFrom()), List.of());
        }
        if (adoption != null) {
            tables.remove(adoption.table());
        }
        // A callback may create tables before the first migration fails, and those must not pass for an old database's.
        if (tables.isEmpty()
                && rows.isEmpty()
                && !context.sources().callbacks().beforeRun().isEmpty()) {
            rows.add(HistoryRow.baseline(Version.NONE, context.database().account()));
        }
        if (tables.isEmpty() || !rows.isEmpty() || !obstacles.isEmpty()) {
            return;
        }
        BaselineResolver baselines = new BaselineResolver(context);
        Optional<Version> version = baselines.find();
        if (version.isPresent()) {
            rows.add(HistoryRow.baseline(version.get(), context.database().account()));
        } else if (!shared) {
            obstacles.add(refusal(tables, baselines.findings()));
        }
    }

    private void adopt(Optional<HistoryImport> found, List<HistoryRow> stored) throws SQLException {
        if (found.isPresent()) {
            adoption = found.get().read(context.sources().migrations(), stored);
            rows.addAll(adoption.rows());
            obstacles.addAll(adoption.obstacles());
        }
    }

    private Problem refusal(List<String> tables, String findings) {
        return new Problem(
                "The database has tables ("
                        + String.join(", ", tables.subList(0, Math.min(TABLES_SHOWN, tables.size())))
                        + (tables.size() > TABLES_SHOWN ? ", ..." : "") + ") but no history in " + settings.getTable()
                        + ", so its version is unknown." + findings,
                """
                say where it stands, in one of these ways.
                    migrations.baseline.version: the last migration that it already has, or 0 for none
                    migrations.baseline.query: SQL that returns the version
                    migrations.baseline.probes: versions, each with a table, column or index that shows it
                    migrations.adopt-from: another tool's history table, if that has a name of its own
                    on SQLite, a schema.sql snapshot that equals its schema and covers no data changes
                If it should have a history, check the URL, migrations.schema and migrations.table.""");
    }

    List<HistoryRow> rows() {
        return rows;
    }

    /** What keeps the rows from being known. */
    List<Problem> obstacles() {
        return obstacles;
    }

    List<Problem> mismatches() {
        return adoption == null ? List.of() : adoption.mismatches();
    }

    Optional<MigrationLock> otherToolsLock() {
        return adoption == null ? Optional.empty() : adoption.lock();
    }

    /** Says what the rows are, for the log. */
    String describe() {
        Version version = HistoryRow.currentVersion(rows).orElse(Version.NONE);
        if (version.equals(Version.NONE) && rows.get(0).kind() == Kind.BASELINE) {
            return "Recorded that the database is new";
        }
        return adoption == null || adoption.rows().isEmpty()
                ? "Took over the database at version " + version + "; migrations up to there will not run"
                : "Adopted " + rows.size() + " row(s) from " + adoption + ", up to version " + version
                        + "; that table is left as it is";
    }
}
