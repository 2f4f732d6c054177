package dev.pawl.differential;

import dev.pawl.support.Engine;
import dev.pawl.support.TestDatabase;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.sql.DataSource;

/** A database that serves one script after another, and all that the comparison must know of its kind. */
abstract class Sandbox implements AutoCloseable {

    final TestDatabase database;

    Sandbox(Engine engine) {
        database = new TestDatabase(engine);
    }

    static Sandbox of(Engine engine) {
        return switch (engine) {
            case SQLITE -> new SqliteSandbox();
            case POSTGRESQL -> new PostgresSandbox();
            case MARIADB, MYSQL -> new MySqlSandbox(engine);
            case H2 -> throw new IllegalArgumentException("H2 has no client to compare with");
        };
    }

    abstract List<String> keywords() throws SQLException;

    /** Drops everything, and runs the fixture. */
    abstract void reset(List<String> fixture) throws SQLException;

    abstract Snapshot snapshot() throws SQLException;

    abstract Client client();

    /** Whether another session is waiting for a lock that this connection holds. */
    abstract boolean isWaitedFor(Connection holder) throws SQLException;

    List<String> releaseOfLocks() {
        return List.of("ROLLBACK");
    }

    /** Gives Pawl a clean session, as after a restart, so that no script's result depends on those before it. */
    DataSource forPawl() {
        return database.direct();
    }

    /** The least migrations.ddl-lock-timeout that is of use. */
    Duration shortLockTimeout() {
        return Duration.ofMillis(15);
    }

    /** The statements, one for one, as the client must get them to do what Pawl does differently by design. */
    List<String> forClient(List<String> statements) {
        return statements;
    }

    /** What the client can run in place of a statement that failed only because of the transaction around it. */
    Optional<String> remedy(String statement, String error) {
        return Optional.empty();
    }

    /** Whether the statement can fail and leave effects that Pawl has no way to see. */
    boolean canHideEffects(String statement, Script script) {
        return false;
    }

    /** For setting up and looking on; Pawl never gets it. */
    Connection connect() throws SQLException {
        return database.pool().getConnection();
    }

    void execute(List<String> statements) throws SQLException {
        try (Connection connection = connect()) {
            execute(connection, statements);
        }
    }

    static void execute(Connection connection, List<String> statements) throws SQLException {
        try (Statement sender = connection.createStatement()) {
            for (String statement : statements) {
                sender.execute(statement);
            }
        }
    }

    static List<List<String>> rows(Connection connection, String query) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet result = statement.executeQuery(query)) {
            List<List<String>> rows = new ArrayList<>();
            while (result.next()) {
                List<String> row = new ArrayList<>();
                for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                    row.add(result.getString(i));
                }
                rows.add(row);
            }
            return rows;
        }
    }

    static List<String> column(Connection connection, String query) throws SQLException {
        return rows(connection, query).stream().map(row -> row.get(0)).toList();
    }

    static List<String> labelled(String label, List<List<String>> rows) {
        return rows.stream().map(row -> label + " " + row).toList();
    }

    @Override
    public void close() {
        database.close();
    }
}
