package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.model.MigratorConfig;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.Collectors;

/** Helps a script that uses Flyway's history table, which a database that Pawl began does not have. */
final class FlywaysTable {

    private static final List<String> COLUMNS = List.of(
            "installed_rank INT PRIMARY KEY",
            "version VARCHAR(50)",
            "description VARCHAR(200)",
            "type VARCHAR(20)",
            "script VARCHAR(1000)",
            "checksum INT",
            "installed_by VARCHAR(100)",
            "installed_on TIMESTAMP NULL",
            "execution_time INT",
            "success BOOLEAN");

    private FlywaysTable() {}

    static String nameIn(MigratorConfig config) {
        String named = config.adoptFrom();
        return named == null || named.equalsIgnoreCase("none") ? "flyway_schema_history" : named;
    }

    static boolean isAbsent(Database database) throws SQLException {
        return !database.hasTable(nameIn(database.config));
    }

    static String remedy(Database database) {
        String table = nameIn(database.config);
        String columns = COLUMNS.stream()
                .map(column -> database.quote(column.substring(0, column.indexOf(' ')))
                        + column.substring(column.indexOf(' ')))
                .collect(Collectors.joining(", "));
        return "leave the file as it is, since other databases have its checksum. Pawl creates no " + table
                + ", so create an empty one in a file beforeMigrate"
                + database.config.naming().suffixes().get(0) + " beside it:\n    CREATE TABLE IF NOT EXISTS "
                + database.quote(table) + " (" + columns + ");";
    }
}
