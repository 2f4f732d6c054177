package dev.pawl.database;

import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Position;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Settings;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import dev.pawl.sql.ScriptException;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Statements;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The history table. Its layout is a stored format, described in docs/history-table.md. */
public final class History {

    /** A column that no other tool's table has. */
    public static final String TELLTALE_COLUMN = "in_flight_footprint";

    private static final String CREATE = """
            CREATE TABLE %s (
              applied_order INTEGER NOT NULL PRIMARY KEY,
              version VARCHAR(255) UNIQUE,
              name TEXT NOT NULL,
              kind VARCHAR(20) NOT NULL,
              script TEXT NOT NULL,
              checksum VARCHAR(128),
              content_checksum VARCHAR(64),
              state VARCHAR(20) NOT NULL,
              statements_done BIGINT NOT NULL,
              progress_line INTEGER NOT NULL,
              progress_checksum VARCHAR(64) NOT NULL,
              in_flight_statement BIGINT,
              in_flight_line INTEGER,
              in_flight_checksum VARCHAR(64),
              in_flight_footprint TEXT,
              applied_at %s NOT NULL,
              applied_by TEXT NOT NULL,
              duration_ms BIGINT NOT NULL,
              adopted_from TEXT
            )%s""";

    /** In the order of {@link #values}, with the key last so that INSERT and UPDATE bind alike. */
    private static final String COLUMNS = "version, name, kind, script, checksum, content_checksum, state,"
            + " statements_done, progress_line, progress_checksum, in_flight_statement, in_flight_line,"
            + " in_flight_checksum, in_flight_footprint, applied_at, applied_by, duration_ms, adopted_from";

    private final Database database;
    private final Jdbc jdbc;
    private final String table;
    private final @Nullable String publishVersion;
    private final Set<Integer> stored = new HashSet<>();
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
    public List<HistoryRow> skim() throws SQLException {
        return read(false);
    }

    private List<HistoryRow> read(boolean whole) throws SQLException {
        exists = database.hasTable(table);
        List<HistoryRow> rows = exists ? select(whole) : List.of();
        stored.clear();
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
            jdbc.execute(CREATE.formatted(name(), columns.timestampType(), columns.tableOptions()));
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

    /** Inserts or updates the row in the open transaction. After a rollback, {@link #read} must come first. */
    public void write(HistoryRow row) throws SQLException {
        store(row);
        if (row.state() == State.APPLIED) {
            publishVersion();
        }
    }

    public void writeAll(List<HistoryRow> rows) throws SQLException {
        for (HistoryRow row : rows) {
            store(row);
        }
        publishVersion();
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
            for (Statement statement = statements.next(); statement != null; statement = statements.next()) {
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

    private void store(HistoryRow row) throws SQLException {
        createIfAbsent();
        @Nullable Object[] values = values(row);
        if (stored.contains(row.order())) {
            jdbc.execute(
                    "UPDATE " + name() + " SET " + COLUMNS.replace(",", " = ?,") + " = ? WHERE applied_order = ?",
                    values);
        } else {
            jdbc.execute(
                    "INSERT INTO " + name() + " (" + COLUMNS + ", applied_order) VALUES ("
                            + "?, ".repeat(values.length - 1) + "?)",
                    values);
        }
        noteStored(row);
    }

    public void delete(int order) throws SQLException {
        if (stored.remove(order)) {
            jdbc.execute("DELETE FROM " + name() + " WHERE applied_order = ?", order);
        }
    }

    /** Writes a half-applied row, or removes it if nothing of the migration has taken effect. */
    public void writeOrDelete(HistoryRow row) throws SQLException {
        if (row.state() == State.PARTIAL && row.progress().isNone()) {
            delete(row.order());
        } else {
            write(row);
        }
    }

    private void noteStored(HistoryRow row) {
        stored.add(row.order());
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
