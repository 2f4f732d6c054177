package dev.pawl.support;

import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;

/** The application's transactions, which get in a migration's way. */
public final class Traffic {

    private Traffic() {}

    /** Returns a connection whose open transaction has written to the table. */
    public static Connection longTransaction(TestDatabase db) throws SQLException {
        db.settings().setDdlLockTimeout(Duration.ofMillis(200));
        db.write("001_t.sql", "CREATE TABLE t (n INT); CREATE TABLE log (n INT);")
                .migrate();
        Connection connection = db.direct().getConnection();
        connection.setAutoCommit(false);
        connection.createStatement().execute("INSERT INTO t VALUES (1)");
        return connection;
    }

    /** Returns the failure of a run during which another transaction has read the table t. */
    public static String failureWhileRead(TestDatabase db) throws SQLException {
        try (Connection reader = db.direct().getConnection()) {
            reader.setAutoCommit(false);
            reader.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
            reader.createStatement().execute("SELECT * FROM t");
            return db.failure();
        }
    }
}
