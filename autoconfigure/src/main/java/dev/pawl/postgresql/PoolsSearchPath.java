package dev.pawl.postgresql;

import dev.pawl.database.Connector;
import dev.pawl.database.Database;
import dev.pawl.database.Jdbc;
import java.sql.SQLException;
import java.util.List;

/**
 * The search path that a connection for migrating has inherited from the pool. It gives way to the account's own if it
 * begins with a schema that a migration has yet to create, and from then on, because the history is on the account's
 * path. A new database and an old one thus read each migration alike.
 */
final class PoolsSearchPath {

    private static final String INHERITED = """
            SELECT setting, current_schema(), current_user FROM pg_settings
            WHERE name = 'search_path' AND source = 'session'""";

    private PoolsSearchPath() {}

    static void keepOrDrop(Database database, Connector connector) throws SQLException {
        Jdbc jdbc = database.jdbc();
        List<List<String>> inherited = connector.mayHaveInheritedSchema() ? jdbc.rows(INHERITED) : List.of();
        if (inherited.isEmpty()) {
            return;
        }
        String path = inherited.get(0).get(0);
        String current = inherited.get(0).get(1);
        boolean firstExists =
                beginsWith(path, current) || current.equals(inherited.get(0).get(2));
        if (firstExists && connector.hasHistory(jdbc, current)) {
            return;
        }
        jdbc.execute("RESET search_path");
        String accounts =
                jdbc.string("SELECT current_schema()").isEmpty() ? "" : new HistoryLocation(database).schema();
        if (firstExists && !connector.hasHistory(jdbc, accounts)) {
            jdbc.execute("SELECT set_config('search_path', ?, false)", path);
        }
    }

    /** A schema named like the user is seldom meant to exist. */
    private static boolean beginsWith(String path, String schema) {
        String names = path.replaceFirst("^\\s*\"\\$user\"\\s*,", "").strip() + ",";
        return !schema.isEmpty()
                && (names.startsWith('"' + schema.replace("\"", "\"\"") + '"')
                        || names.substring(0, names.indexOf(',')).strip().equalsIgnoreCase(schema));
    }
}
