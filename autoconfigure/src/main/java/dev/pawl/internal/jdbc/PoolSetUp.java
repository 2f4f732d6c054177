package dev.pawl.internal.jdbc;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What a pool does to each new connection: it selects a catalog and a schema, and runs init SQL. Each may be empty. */
record PoolSetUp(String catalog, String schema, List<String> initSql) {

    /** Pawl selects migrations.schema itself, after creating it if need be. */
    PoolSetUp without(@Nullable String named) {
        return new PoolSetUp(
                catalog.equalsIgnoreCase(named) ? "" : catalog, schema.equalsIgnoreCase(named) ? "" : schema, initSql);
    }

    boolean isEmpty() {
        return catalog.isEmpty() && schema.isEmpty() && initSql.isEmpty();
    }

    /** Passes over a schema that does not exist, since a migration may be what creates it. */
    void applyTo(Connection connection) throws SQLException {
        if (!catalog.isEmpty()) {
            select(connection, catalog, () -> connection.setCatalog(catalog));
        }
        if (!schema.isEmpty()) {
            select(connection, schema, () -> connection.setSchema(schema));
        }
        for (String sql : initSql) {
            Jdbc.Action run = () -> new Jdbc(connection).execute(sql);
            Matcher selection = Pattern.compile("(?i)\\s*(?:USE|SET\\s+SCHEMA)\\s+[\"'`]?([\\w-]+)[\"'`]?[\\s;]*")
                    .matcher(sql);
            if (selection.matches()) {
                select(connection, selection.group(1), run);
            } else {
                run.run();
            }
        }
    }

    private static void select(Connection connection, String name, Jdbc.Action selection) throws SQLException {
        try {
            selection.run();
        } catch (SQLException e) {
            if (exists(connection.getMetaData(), name)) {
                throw e;
            }
        }
    }

    private static boolean exists(DatabaseMetaData database, String name) throws SQLException {
        try (ResultSet names =
                database.supportsSchemasInTableDefinitions() ? database.getSchemas() : database.getCatalogs()) {
            while (names.next()) {
                if (name.equalsIgnoreCase(names.getString(1))) {
                    return true;
                }
            }
            return false;
        }
    }
}
