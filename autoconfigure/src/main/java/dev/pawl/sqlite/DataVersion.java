package dev.pawl.sqlite;

import dev.pawl.database.Jdbc;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;

/**
 * A number that changes when another connection commits. SQLite's data_version counts how often the page cache was
 * emptied, which can also happen once when this connection enters or leaves WAL mode, or changes the page size.
 */
final class DataVersion {

    private final SqliteDatabase database;
    private final Jdbc jdbc;
    private long ownChanges;

    DataVersion(SqliteDatabase database) {
        this.database = database;
        this.jdbc = database.jdbc();
    }

    long read() throws SQLException {
        return Long.parseLong(jdbc.string("PRAGMA main.data_version")) - ownChanges;
    }

    static boolean mayBeChangedBy(Tokens statement) {
        return statement.is(0, "VACUUM")
                || (statement.is(0, "PRAGMA") && Pragma.in(statement).name().equals("journal_mode"));
    }

    /** Runs such a statement, and discounts what it does to the number. */
    void runDiscounted(String sql) throws SQLException {
        jdbc.call(() -> {
            runDiscountedOnce(sql);
            return sql;
        });
    }

    /** The same, but it fails if the file is busy. */
    void runDiscountedOnce(String sql) throws SQLException {
        // Reading makes SQLite count what has happened so far, so that no earlier commit shares a count with this.
        long version = read();
        String layout = layout();
        database.runOnce(sql);
        if (read() > version && !layout().equals(layout)) {
            ownChanges++;
        }
    }

    private String layout() throws SQLException {
        return jdbc.string("PRAGMA main.page_size") + database.isWal();
    }
}
