package dev.pawl.differential;

import dev.pawl.support.Engine;
import dev.pawl.support.Processes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** A SQLite file, whose connections enforce foreign keys. */
final class SqliteSandbox extends Sandbox {

    SqliteSandbox() {
        super(Engine.SQLITE);
        database.withUrlParameter("foreign_keys=true&synchronous=OFF&busy_timeout=10");
    }

    @Override
    List<String> keywords() {
        return Processes.run(new ProcessBuilder(
                        "sqlite3", ":memory:", "SELECT candidate FROM completion('') WHERE phase = 1"))
                .lines()
                .toList();
    }

    /** A pool would keep a deleted file open. */
    @Override
    Connection connect() throws SQLException {
        return database.direct().getConnection();
    }

    @Override
    void reset(List<String> fixture) throws SQLException {
        try {
            for (String suffix : List.of("", "-wal", "-shm", "-journal")) {
                Files.deleteIfExists(Path.of(database.file() + suffix));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        execute(fixture);
    }

    @Override
    Snapshot snapshot() throws SQLException {
        String objects = " FROM sqlite_master WHERE name NOT LIKE 'sqlite_stat%' AND tbl_name <> '"
                + database.settings().getTable() + "'";
        try (Connection connection = connect()) {
            List<String> facts = new ArrayList<>(labelled("object", rows(connection, "SELECT name, sql" + objects)));
            for (String table : column(connection, "SELECT name" + objects + " AND type = 'table'")) {
                facts.addAll(labelled("row of " + table, rows(connection, "SELECT * FROM \"" + table + "\"")));
            }
            for (String pragma : List.of("user_version", "application_id", "journal_mode", "auto_vacuum")) {
                facts.addAll(labelled(pragma, rows(connection, "PRAGMA " + pragma)));
            }
            return new Snapshot(facts, Map.of());
        }
    }

    @Override
    Client client() {
        return new Client(
                new ProcessBuilder(
                        "sqlite3",
                        "-bail",
                        "-init",
                        "/dev/null",
                        "-cmd",
                        "PRAGMA foreign_keys = ON; PRAGMA synchronous = OFF",
                        database.file().toString()),
                Pattern.compile("near line (\\d+)"));
    }

    /**
     * Dropping a table never cascades under Pawl. It also opens a new WAL at once, for want of which a checkpoint can
     * fail in the client.
     */
    @Override
    List<String> forClient(List<String> statements) {
        List<String> adapted = new ArrayList<>();
        boolean enforcing = true;
        for (String statement : statements) {
            if (statement.startsWith("PRAGMA foreign_keys") && !Script.isInBlock(statements, adapted.size())) {
                enforcing = statement.contains("ON");
            }
            if (enforcing && statement.startsWith("DROP TABLE")) {
                adapted.add("PRAGMA foreign_keys = OFF; " + statement + " PRAGMA foreign_keys = ON;");
            } else if (statement.equals("PRAGMA journal_mode = WAL;")) {
                adapted.add(statement + " SELECT count(*) FROM sqlite_master;");
            } else {
                adapted.add(statement);
            }
        }
        return adapted;
    }

    /** SQLite keeps no queue, so only Pawl's log shows that it waits. */
    @Override
    boolean isWaitedFor(Connection holder) {
        return false;
    }
}
