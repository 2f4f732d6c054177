package dev.pawl.internal.takeover;

import static java.util.Objects.requireNonNull;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.MigrationLock;
import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.source.Sources;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The rows that a history needs before anything is applied: for a database from before Pawl, or from another tool. */
public final class InitialHistory {

    private static final int TABLES_SHOWN = 5;

    private final Database database;
    private final Sources sources;
    private final MigratorConfig config;
    private final List<HistoryRow> rows = new ArrayList<>();
    private final List<Finding> obstacles = new ArrayList<>();
    private @Nullable HistoryImport adoption;

    /** Without rows. */
    public InitialHistory(Database database, Sources sources) {
        this.database = database;
        this.sources = sources;
        this.config = database.config;
    }

    public static InitialHistory of(Database database, Sources sources, List<HistoryRow> stored) throws SQLException {
        InitialHistory initial = new InitialHistory(database, sources);
        if (stored.isEmpty()) {
            initial.decide();
        } else if (initial.mayAdopt()) {
            initial.adopt(HistoryImport.resume(database, stored), stored);
        }
        return initial;
    }

    private boolean mayAdopt() {
        return !"none".equalsIgnoreCase(config.adoptFrom());
    }

    private void decide() throws SQLException {
        List<String> tables = database.catalog().tables();
        tables.removeIf(config.table()::equalsIgnoreCase);
        // Another migration set of the same application may account for the tables, and for the other tool's history.
        boolean shared = tables.stream()
                .anyMatch(table -> config.otherHistoryTables().stream().anyMatch(table::equalsIgnoreCase));
        if (mayAdopt() && !tables.isEmpty() && (!shared || config.adoptFrom() != null)) {
            adopt(HistoryImport.find(database, tables, config.adoptFrom()), List.of());
        }
        if (adoption != null) {
            tables.remove(adoption.table);
            if (adoption.isFlyways() && !rows.isEmpty()) {
                obstacles.addAll(StrayFiles.among(sources.migrations(), rows, config));
            }
        }
        // A callback may create tables before the first migration fails, and those must not pass for an old database's.
        boolean hasCallback = !sources.callbacks().beforeRun().isEmpty();
        if (tables.isEmpty() && rows.isEmpty() && hasCallback) {
            rows.add(HistoryRow.baseline(Version.NONE, database.account()));
        }
        if (tables.isEmpty() || !obstacles.isEmpty()) {
            return;
        }
        OtherHistories others = new OtherHistories(database, mayAdopt() ? tables : List.of());
        obstacles.addAll(others.thatHaveApplied(sources.migrations(), rows));
        if (!rows.isEmpty() || !obstacles().isEmpty()) {
            return;
        }
        if (!shared && !others.isEmpty()) {
            obstacles.add(others.refusalOfBaseline());
            return;
        }
        BaselineResolver baselines = new BaselineResolver(database, sources);
        Optional<Version> version = baselines.find();
        if (version.isPresent() && version.get().isAfter(Version.ZERO) && adoption != null && adoption.isFlyways()) {
            obstacles.add(FindingCode.CANNOT_ADOPT.error(
                    "The history in " + adoption
                            + " has nothing applied, so Flyway would take no baseline, but Pawl would"
                            + " take one at version "
                            + version.get() + ".",
                    "to run every migration above version 0, set {migrations}.baseline.version=0. To"
                            + " take the baseline, set {migrations}.adopt-from=none."));
        } else if (version.isPresent()) {
            rows.add(HistoryRow.baseline(version.get(), database.account()));
        } else if (!shared) {
            obstacles.add(refusal(tables, baselines.findings));
        }
    }

    private void adopt(Optional<HistoryImport> found, List<HistoryRow> stored) throws SQLException {
        if (found.isPresent()) {
            adoption = found.get();
            adoption.read(sources.migrations(), stored);
            rows.addAll(adoption.rows);
            obstacles.addAll(adoption.obstacles);
        }
    }

    private Finding refusal(List<String> tables, CharSequence findings) {
        String shown = String.join(", ", tables.subList(0, Math.min(TABLES_SHOWN, tables.size())));
        return FindingCode.NO_BASELINE.error(
                "The database has tables (" + shown + (tables.size() > TABLES_SHOWN ? ", ..." : "")
                        + ") but no history in " + config.table() + ", so its version is unknown." + findings,
                """
                say where it stands, in one of these ways.
                    {migrations}.baseline.version: the last migration that it already has, or 0 for none
                    {migrations}.baseline.query: SQL that returns the version
                    {migrations}.baseline.probes: versions, each with a table, column or index that shows it
                    {migrations}.adopt-from: another tool's history table, if that has a name of its own
                    in a database file, a schema.sql snapshot that equals its schema and covers no data changes
                If it should have a history, check the URL, {migrations}.schema and {migrations}.table.""");
    }

    public List<HistoryRow> rows() {
        return rows;
    }

    /** What keeps the rows from being known. */
    public List<Finding> obstacles() {
        List<Finding> all = new ArrayList<>(obstacles);
        all.addAll(adoption == null ? List.of() : adoption.unsettled());
        return all;
    }

    /** Those of them that no repair can settle. */
    public List<Finding> obstaclesToRepair() {
        return obstacles;
    }

    /** The row which says that the other tool's failure at that version is settled; null if it has none there. */
    public @Nullable HistoryRow settling(Version version, int order) throws SQLException {
        ForeignEntry failure = adoption == null ? null : adoption.failures.get(version);
        return failure == null ? null : requireNonNull(adoption).settling(failure, order);
    }

    public List<Finding> mismatches() {
        return adoption == null ? List.of() : adoption.mismatches;
    }

    public Optional<MigrationLock> otherToolsLock() {
        return adoption == null ? Optional.empty() : adoption.lock();
    }

    /** Says what the rows are, for the log. */
    public String describe() {
        Version version = HistoryRow.currentVersion(rows).orElse(Version.NONE);
        if (version.equals(Version.NONE) && rows.get(0).kind() == Kind.BASELINE) {
            return "Recorded that the database is new";
        }
        return adoption == null || adoption.rows.isEmpty()
                ? "Took over the database at version " + version + "; migrations up to there will not run"
                : "Adopted " + rows.size() + " row(s) from " + adoption + ", up to version " + version
                        + "; that table is left as it is";
    }
}
