package dev.pawl.differential;

import dev.pawl.support.Engine;
import java.net.URI;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A MariaDB or MySQL database. */
final class MySqlSandbox extends Sandbox {

    private static final Pattern COUNTER = Pattern.compile(" AUTO_INCREMENT=(\\d+)");
    private static final Pattern WITHOUT_TRANSACTIONS =
            Pattern.compile("(?:CREATE|ALTER) TABLE (\\S+) .*ENGINE ?= ?(MyISAM|MEMORY|Aria)");

    MySqlSandbox(Engine engine) {
        super(engine);
    }

    @Override
    List<String> keywords() throws SQLException {
        try (Connection connection = connect()) {
            return column(connection, "SELECT word FROM information_schema.keywords");
        }
    }

    @Override
    void reset(List<String> fixture) throws SQLException {
        database.empty();
        execute(fixture);
    }

    @Override
    Snapshot snapshot() throws SQLException {
        List<String> facts = new ArrayList<>();
        Map<String, String> counters = new HashMap<>();
        try (Connection connection = connect()) {
            for (List<String> table : rows(connection, "SHOW FULL TABLES")) {
                if (!table.get(0).equals(database.settings().getTable())) {
                    read("`" + table.get(0) + "`", table.get(1), connection, facts, counters);
                }
            }
            facts.addAll(labelled("code", rows(connection, """
                    SELECT routine_name, routine_definition, sql_mode FROM information_schema.routines
                    WHERE routine_schema = '%s'""".formatted(database.name()))));
            // The name, event, table, body, timing and sql_mode.
            rows(connection, "SHOW TRIGGERS").forEach(row -> facts.add("code " + row.subList(0, 5) + row.get(6)));
        }
        // JDBC drivers add this mode to each session.
        facts.replaceAll(fact -> fact.replace(database.name(), "").replace("IGNORE_SPACE,", ""));
        return new Snapshot(facts, counters);
    }

    private static void read(
            String table, String type, Connection connection, List<String> facts, Map<String, String> counters)
            throws SQLException {
        String definition =
                rows(connection, "SHOW CREATE TABLE " + table).get(0).get(1);
        Matcher counter = COUNTER.matcher(definition);
        if (definition.contains("AUTO_INCREMENT")) {
            counters.put(table, "ALTER TABLE " + table + (counter.find() ? counter.group() : " AUTO_INCREMENT=1"));
        }
        counter.replaceAll("").lines().forEach(line -> facts.add(table + ": " + line));
        if (type.equals("SEQUENCE")) {
            String next = column(connection, "SELECT next_not_cached_value FROM " + table)
                    .get(0);
            counters.put(table, "ALTER SEQUENCE " + table + " RESTART " + next);
        } else if (!type.equals("VIEW")) {
            facts.addAll(labelled("row of " + table, rows(connection, "SELECT * FROM " + table)));
        }
    }

    @Override
    Client client() {
        URI address = Client.address(database.url());
        ProcessBuilder mariadb = new ProcessBuilder(
                "mariadb",
                "--no-defaults",
                "--protocol=tcp",
                "--comments",
                "--default-character-set=utf8mb4",
                "--host=" + address.getHost(),
                "--port=" + address.getPort(),
                "--user=" + Client.parameter(database.url(), "user"),
                database.name());
        mariadb.environment().put("MYSQL_PWD", Client.parameter(database.url(), "password"));
        return new Client(mariadb, Pattern.compile("ERROR \\d+ \\(\\w+\\) at line (\\d+)"));
    }

    @Override
    List<String> releaseOfLocks() {
        return List.of("ROLLBACK", "UNLOCK TABLES");
    }

    /** The server counts in whole seconds. */
    @Override
    Duration shortLockTimeout() {
        return Duration.ofSeconds(1);
    }

    @Override
    boolean canHideEffects(String statement, Script script) {
        return statement.matches("(?s)(CALL|EXECUTE|DELIMITER //\nBEGIN NOT ATOMIC)\\b.*")
                || Stream.concat(script.fixture().stream(), script.statements().stream())
                        .map(WITHOUT_TRANSACTIONS::matcher)
                        .anyMatch(table -> table.lookingAt() && statement.contains(table.group(1)));
    }

    @Override
    boolean isWaitedFor(Connection holder) throws SQLException {
        return rows(holder, "SHOW PROCESSLIST").stream()
                .anyMatch(session -> database.name().equals(session.get(3))
                        && String.valueOf(session.get(6)).startsWith("Waiting for table"));
    }
}
