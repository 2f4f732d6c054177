package dev.pawl.internal.history;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.HistoryColumns;
import dev.pawl.internal.jdbc.Jdbc;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.sql.ScriptException;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Statements;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Settings;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The history table. Its layout is a stored format, described in docs/history-table.md. */
public final class History {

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

    private final Database database;
    private final Jdbc jdbc;
    private final String table;
    private final @Nullable String publishVersion;

    private boolean exists;
    private int lastOrder;
    private Version version = Version.NONE;

    public History(Database database, Settings settings) {
        this.database = database;
        this.jdbc = database.jdbc();
        this.table = database.historyTable();
        this.publishVersion = settings.getPublishVersion();
    }

    /** Every row in the order of application; none if there is no table yet. */
    public List<HistoryRow> read() throws SQLException {
        return read(true);
    }

    /** Enough to see that there is nothing to do: applied files lack their names, times, accounts and progress. */
    public List<HistoryRow> readSummary() throws SQLException {
        return read(false);
    }

    private List<HistoryRow> read(boolean whole) throws SQLException {
        exists = database.hasTable(table);
        List<HistoryRow> rows = exists ? select(whole) : List.of();

        lastOrder = 0;
        version = Version.NONE;
        for (HistoryRow row : rows) {
            noteStored(row);
        }
        return rows;
    }

    /** Asks for every column, since the table may turn out to be another tool's. The first is the order. */
    private List<HistoryRow> select(boolean whole) throws SQLException {
        return jdbc.query("SELECT * FROM " + name() + " ORDER BY 1", result -> {
            HistoryReader reader = new HistoryReader(result, database.historyColumns(), table);
            List<HistoryRow> rows = new ArrayList<>();
            while (result.next()) {
                rows.add(reader.row(whole));
            }
            return rows;
        });
    }

    public void createIfAbsent() throws SQLException {
        if (!exists) {
            HistoryColumns columns = database.historyColumns();
            jdbc.execute(CREATE.formatted(
                    name(),
                    columns.uniqueBesideNulls(),
                    columns.textType(),
                    columns.keepsEmptyText() ? " NOT NULL" : "",
                    columns.timestampType(),
                    columns.tableOptions()));
            exists = true;
        }
    }

    public int nextOrder() {
        return lastOrder + 1;
    }

    /** The highest version that is wholly applied, as last read or written. */
    public Version version() {
        return version;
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
            changeOne(
                    "UPDATE " + name() + " SET " + COLUMNS.replace(",", " = ?,") + " = ?" + AS_EXPECTED,
                    expected,
                    Stream.concat(Stream.of(values(row)), Stream.of(identity(expected)))
                            .toArray());
            noteStored(row);
        }
        if (row.state() == State.APPLIED) {
            publishVersion();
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

    /** Makes these the table's only rows, in the open transaction. */
    void replaceAll(List<HistoryRow> rows) throws SQLException {
        jdbc.execute("DELETE FROM " + name());
        for (HistoryRow row : rows) {
            insert(row);
        }
    }

    public List<Problem> obstaclesToPublishing(Version next) {
        return publishVersion == null || next.equals(Version.NONE)
                ? List.of()
                : database.obstaclesToPublishing(publishVersion, next);
    }

    /** A version has only digits and dots, and PRAGMA takes no bound value. */
    private void publishVersion() throws SQLException {
        if (publishVersion == null || version.equals(Version.NONE)) {
            return;
        }
        try (Statements statements =
                Statements.of(publishVersion.replace("{version}", version.toString()), database.newSyntax())) {
            for (ScriptStatement statement = statements.next(); statement != null; statement = statements.next()) {
                jdbc.execute(statement.sql());
            }
        } catch (SQLException | ScriptException e) {
            String reason = e instanceof SQLException sql ? database.reason(sql) : String.valueOf(e.getMessage());
            throw new MigrationException(
                    "migrations.publish-version failed: "
                            + database.secretsOf(null).hideIn(reason),
                    "correct it. It runs with every migration, so what it writes to must exist from the first one on.");
        }
    }

    private void insert(HistoryRow row) throws SQLException {
        createIfAbsent();
        @Nullable Object[] values = values(row);
        changeOne(
                "INSERT INTO " + name() + " (" + COLUMNS + ") VALUES (" + "?, ".repeat(values.length - 1) + "?)",
                row,
                values);
        noteStored(row);
    }

    private void changeOne(String sql, HistoryRow row, @Nullable Object[] values) throws SQLException {
        long changed = jdbc.update(sql, values);
        if (changed != 1) {
            throw new MigrationException(
                    "The history's row for " + row.script() + " is not as Pawl left it: a write to it changed "
                            + changed + " rows.",
                    "find what else writes to " + table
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

    private void noteStored(HistoryRow row) {

        lastOrder = Math.max(lastOrder, row.order());
        if (row.state() == State.APPLIED && row.version().isAfter(version)) {
            version = row.version();
        }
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
            database.historyColumns().toTimestamp(row.appliedAt()),
            row.appliedBy(),
            row.durationMillis(),
            row.adoptedFrom(),
            row.order()
        };
    }

    private String name() {
        return database.qualify(table);
    }
}
