package dev.pawl.internal.history;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.HistoryColumns;
import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.model.ScriptException;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Statements;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The history table, with no cache that a rollback could mislead. docs/history-table.md has its stored format. */
public record History(Database database) {

    private static final String CREATE = """
            CREATE TABLE %1$s (
              applied_order INTEGER NOT NULL PRIMARY KEY,
              version VARCHAR(255) %2$s,
              name %3$s%4$s,
              kind VARCHAR(20) NOT NULL,
              script %3$s NOT NULL,
              checksum VARCHAR(128),
              content_checksum VARCHAR(64),
              state VARCHAR(20) NOT NULL,
              statements_done BIGINT NOT NULL,
              progress_line INTEGER NOT NULL,
              progress_checksum VARCHAR(64)%4$s,
              in_flight_statement BIGINT,
              in_flight_line INTEGER,
              in_flight_checksum VARCHAR(64),
              in_flight_footprint %3$s,
              applied_at %5$s NOT NULL,
              applied_by %3$s NOT NULL,
              duration_ms BIGINT NOT NULL,
              adopted_from %3$s
            )%6$s""";

    /** In the order of {@link #values}. */
    private static final String COLUMNS = "version, name, kind, script, checksum, content_checksum, state,"
            + " statements_done, progress_line, progress_checksum, in_flight_statement, in_flight_line,"
            + " in_flight_checksum, in_flight_footprint, applied_at, applied_by, duration_ms, adopted_from,"
            + " applied_order";

    private static final String AS_EXPECTED = " WHERE applied_order = ? AND COALESCE(version, '-') = ? AND state = ?"
            + " AND statements_done = ? AND COALESCE(in_flight_statement, 0) = ?";

    /** Every row in the order of application; none if there is no table yet. */
    public List<HistoryRow> read() throws SQLException {
        return read(true);
    }

    /** Enough to see that there is nothing to do: applied files lack their names, times, accounts and progress. */
    public List<HistoryRow> readSummary() throws SQLException {
        return read(false);
    }

    /** Asks for every column, since the table may turn out to be another tool's. The first is the order. */
    private List<HistoryRow> read(boolean whole) throws SQLException {
        if (!database.hasTable(database.historyTable())) {
            return List.of();
        }
        return database.jdbc.query("SELECT * FROM " + name() + " ORDER BY 1", result -> {
            HistoryReader reader =
                    new HistoryReader(result, database.dialect().historyColumns(), database.historyTable());
            List<HistoryRow> rows = new ArrayList<>();
            while (result.next()) {
                rows.add(reader.row(whole));
            }
            return rows;
        });
    }

    /** For naming a copy of the database, which must be possible whatever state it is in. */
    public Version versionOrZero() {
        try {
            return HistoryRow.currentVersion(read()).orElse(Version.ZERO);
        } catch (SQLException | MigrationException e) {
            return Version.ZERO;
        }
    }

    public void createIfAbsent() throws SQLException {
        if (!database.hasTable(database.historyTable())) {
            HistoryColumns columns = database.dialect().historyColumns();
            boolean keepsEmptyText = database.jdbc
                    .string("SELECT CASE WHEN '' IS NULL THEN 0 ELSE 1 END")
                    .equals("1");
            database.jdbc.execute(CREATE.formatted(
                    name(),
                    columns.uniqueBesideNulls(),
                    columns.textType(),
                    keepsEmptyText ? " NOT NULL" : "",
                    columns.time().type,
                    columns.tableOptions()));
        }
    }

    /**
     * Changes one row in the open transaction. A half-applied row that says that nothing has taken effect is not kept.
     *
     * @param expected the row that the table must now hold in its place; null if it must hold none
     * @return the row that the table holds afterwards
     */
    public @Nullable HistoryRow change(@Nullable HistoryRow expected, HistoryRow row) throws SQLException {
        if (row.state() == State.PARTIAL && row.progress().isNone()) {
            if (expected != null) {
                delete(expected);
            }
            return null;
        }
        if (expected == null) {
            insert(row);
        } else if (!row.equals(expected)) {
            String set = COLUMNS.replace(",", " = ?,") + " = ?";
            Stream<Object> all = Stream.concat(Stream.of(values(row)), Stream.of(identity(expected)));
            changeOne("UPDATE " + name() + " SET " + set + AS_EXPECTED, expected, all.toArray());
        }
        return row;
    }

    public void delete(HistoryRow expected) throws SQLException {
        changeOne("DELETE FROM " + name() + AS_EXPECTED, expected, identity(expected));
    }

    /** Adds rows that the table must not hold yet. */
    public void insertAll(List<HistoryRow> rows) throws SQLException {
        for (HistoryRow row : rows) {
            insert(row);
        }
        publishVersion();
    }

    public void publishVersion() throws SQLException {
        publishVersion(HistoryRow.currentVersion(readSummary()).orElse(Version.NONE));
    }

    /** Makes these the table's only rows, in the open transaction. */
    void replaceAll(List<HistoryRow> rows) throws SQLException {
        database.jdbc.execute("DELETE FROM " + name());
        for (HistoryRow row : rows) {
            insert(row);
        }
    }

    public List<Finding> obstaclesToPublishing(Version next) {
        String publishVersion = database.config.publishVersion();
        return publishVersion == null || next.equals(Version.NONE)
                ? List.of()
                : database.obstaclesToPublishing(publishVersion, next);
    }

    /** Runs migrations.publish-version. Not every statement takes a bound value; a version is digits and dots. */
    public void publishVersion(Version version) throws SQLException {
        String publishVersion = database.config.publishVersion();
        if (publishVersion == null || version.equals(Version.NONE)) {
            return;
        }
        try (Statements statements = Statements.of(
                publishVersion.replace("{version}", version.toString()),
                database.dialect().newSyntax())) {
            for (ScriptStatement statement : statements) {
                database.jdbc.execute(statement.sql());
            }
        } catch (SQLException | ScriptException e) {
            throw FindingCode.BAD_CONFIGURATION.failure(
                    "migrations.publish-version failed: " + database.safeReason(e),
                    "correct it. It runs with every migration, so what it writes to must exist from the first one on.");
        }
    }

    private void insert(HistoryRow row) throws SQLException {
        // Some databases want the table no sooner than its first row.
        if (row.order() == 1) {
            createIfAbsent();
        }
        @Nullable Object[] values = values(row);
        String marks = "?, ".repeat(values.length - 1) + "?";
        changeOne("INSERT INTO " + name() + " (" + COLUMNS + ") VALUES (" + marks + ")", row, values);
    }

    private void changeOne(String sql, HistoryRow row, @Nullable Object[] values) throws SQLException {
        long changed = database.jdbc.update(sql, values);
        if (changed != 1) {
            throw FindingCode.BAD_HISTORY.failure(
                    "The history's row for " + row.script() + " is not as Pawl left it: a write to it changed "
                            + changed + " rows.",
                    "find what else writes to " + database.historyTable()
                            + ", or keeps Pawl from doing so, such as a trigger or a policy.");
        }
    }

    /** The values for {@link #AS_EXPECTED}. */
    private static Object[] identity(HistoryRow row) {
        Position inFlight = row.progress().inFlight();
        return new Object[] {
            row.order(),
            row.version().equals(Version.NONE) ? "-" : row.version().toString(),
            row.state().name(),
            row.progress().done().statement(),
            inFlight == null ? 0 : inFlight.statement()
        };
    }

    private @Nullable Object[] values(HistoryRow row) {
        Position done = row.progress().done();
        Position inFlight = row.progress().inFlight();
        return new @Nullable Object[] {
            row.version().equals(Version.NONE) ? null : row.version().toString(),
            row.name(),
            row.kind().name(),
            row.script(),
            row.checksum(),
            row.contentChecksum(),
            row.state().name(),
            done.statement(),
            done.line(),
            done.checksum(),
            inFlight == null ? null : inFlight.statement(),
            inFlight == null ? null : inFlight.line(),
            inFlight == null ? null : inFlight.checksum(),
            row.progress().footprint(),
            database.dialect().historyColumns().time().write(row.appliedAt()),
            row.appliedBy(),
            row.durationMillis(),
            row.adoptedFrom(),
            row.order()
        };
    }

    private String name() {
        return database.qualify(database.historyTable());
    }
}
