package dev.pawl.sqlite;

import dev.pawl.backup.FileCopies;
import dev.pawl.database.Jdbc;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteErrorCode;
import org.sqlite.core.DB;

/**
 * Copies pages with SQLite's backup API. Copying the file would miss the WAL and drop this process's locks, and VACUUM
 * INTO may change rowids.
 */
final class SqliteCopies implements FileCopies {

    /** One step is one transaction: a copy sees one moment, and a restore that is killed is rolled back. */
    private static final int ALL_PAGES = -1;

    private static final int HEADER_LENGTH = 100;
    private static final int USER_FIELDS_FROM = 60;
    private static final int USER_FIELDS_TO = 72;

    private final SqliteDatabase database;

    SqliteCopies(SqliteDatabase database) {
        this.database = database;
    }

    @Override
    public boolean hasContent() throws SQLException {
        return database.jdbc().exists("SELECT 1 FROM main.sqlite_master");
    }

    @Override
    public String othersWrites() throws SQLException {
        return database.jdbc().string("PRAGMA main.data_version");
    }

    @Override
    public void copyTo(Path target) throws SQLException {
        transfer(observer -> database.driver().backup("main", target.toString(), observer, 0, 0, ALL_PAGES));
        try (Connection copy = new SQLiteConfig().createConnection("jdbc:sqlite:" + target)) {
            // A copy that still asked for a WAL would grow two more files whenever it was opened.
            new Jdbc(copy).string("PRAGMA journal_mode = DELETE");
        }
    }

    @Override
    public void restoreFrom(Path source, Jdbc.Action lastCheck) throws SQLException {
        // Waiting inside SQLite would let a writer finish after the check, and then overwrite its work.
        String timeout = database.jdbc().string("PRAGMA busy_timeout");
        database.run("PRAGMA busy_timeout = 0");
        try {
            transfer(observer -> {
                lastCheck.run();
                return database.driver().restore("main", source.toString(), observer, 0, 0, ALL_PAGES);
            });
        } finally {
            database.run("PRAGMA busy_timeout = " + timeout);
        }
    }

    /** The driver reports failure only by its return code, and giving up on a busy file not even by that. */
    private void transfer(Transfer transfer) throws SQLException {
        database.jdbc().call(() -> {
            AtomicBoolean complete = new AtomicBoolean();
            int code = transfer.run((remaining, pageCount) -> complete.set(remaining == 0));
            if (code != 0) {
                throw new SQLException(SQLiteErrorCode.getErrorCode(code).message, null, code);
            }
            if (!complete.get()) {
                throw new SQLException("the database is busy", null, PatientJdbc.SQLITE_BUSY);
            }
            return code;
        });
    }

    @Override
    public void verify(Path copy) throws SQLException {
        SQLiteConfig config = new SQLiteConfig();
        config.setReadOnly(true);
        try (Connection connection = config.createConnection("jdbc:sqlite:" + copy)) {
            // On a read-only connection this skips CHECK constraints, which may call the application's functions.
            check(new Jdbc(connection), "main");
        } catch (SQLException e) {
            if (!database.reason(e).matches("(?s).*(no such|unknown) (collation|function).*")) {
                throw e;
            }
            // Only the pool's connections know the application's collations and functions.
            database.jdbc().execute("ATTACH ? AS pawl_copy", copy.toString());
            try {
                check(database.jdbc(), "pawl_copy");
            } finally {
                database.run("DETACH pawl_copy");
            }
        }
    }

    private static void check(Jdbc jdbc, String schema) throws SQLException {
        boolean empty = jdbc.string("PRAGMA " + schema + ".page_count").equals("0");
        String verdict = empty ? "empty" : jdbc.string("PRAGMA " + schema + ".quick_check(1)");
        if (!verdict.equals("ok")) {
            throw new SQLException("the copy is not a sound database: " + verdict);
        }
    }

    /** The header counts changes, so of its fields only those that applications set are compared. */
    @Override
    public boolean haveSameContent(Path one, Path other) throws IOException {
        if (Files.size(one) != Files.size(other) || Files.size(one) < HEADER_LENGTH) {
            return false;
        }
        try (InputStream first = Files.newInputStream(one);
                InputStream second = Files.newInputStream(other)) {
            boolean same = Arrays.equals(
                    first.readNBytes(HEADER_LENGTH),
                    USER_FIELDS_FROM,
                    USER_FIELDS_TO,
                    second.readNBytes(HEADER_LENGTH),
                    USER_FIELDS_FROM,
                    USER_FIELDS_TO);
            for (byte[] block = first.readNBytes(1 << 16);
                    same && block.length > 0;
                    block = first.readNBytes(1 << 16)) {
                same = Arrays.equals(block, second.readNBytes(block.length));
            }
            return same;
        }
    }

    private interface Transfer {
        int run(DB.ProgressObserver observer) throws SQLException;
    }
}
