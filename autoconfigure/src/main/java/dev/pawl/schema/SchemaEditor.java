package dev.pawl.schema;

import java.sql.SQLException;
import java.util.Map;

/**
 * Changes the tables of the migration's default schema. Each call is harmless when repeated. Names are given without
 * quotes, and are matched as the database matches a quoted name: exactly on PostgreSQL, in any case on SQLite.
 *
 * <p>Pawl implements this interface, and may add to it.
 */
public interface SchemaEditor {

    /** Whether there is such a table; a view does not count. */
    boolean tableExists(String table) throws SQLException;

    /** Whether the table exists and has the column. */
    boolean columnExists(String table, String column) throws SQLException;

    /** Whether the table exists and has an index of that name. */
    boolean indexExists(String table, String index) throws SQLException;

    /**
     * Adds a column unless the table has one of that name.
     *
     * @param definition SQL for what follows the name, such as {@code INTEGER NOT NULL DEFAULT 0}
     */
    void addColumn(String table, String column, String definition) throws SQLException;

    /** Drops the column if it is there. */
    void dropColumn(String table, String column) throws SQLException;

    /** Renames a column, unless only the new name exists. Fails if both exist, or neither. */
    void renameColumn(String table, String from, String to) throws SQLException;

    /** Adds an index unless the table has one of that name. */
    void addIndex(String table, String index, String... columns) throws SQLException;

    /** Adds a unique index unless the table has one of that name. */
    void addUniqueIndex(String table, String index, String... columns) throws SQLException;

    /** Drops the table's index if it is there. */
    void dropIndex(String table, String index) throws SQLException;

    /** Rebuilds a SQLite table, copying the columns that the old and the new definition share. */
    default void rebuildTable(String createTable) throws SQLException {
        rebuildTable(createTable, Map.of());
    }

    /**
     * Gives a SQLite table a new definition. Its rows, rowids, indexes, triggers and AUTOINCREMENT counter are kept,
     * and so are the views, foreign keys and full-text indexes that refer to it. If something cannot be kept, the call
     * fails, names it, and has changed nothing.
     *
     * @param createTable the new {@code CREATE TABLE} statement, with the table's present name
     * @param expressions for a new column, SQL over the old row; any other column is copied if the old table has it
     */
    void rebuildTable(String createTable, Map<String, String> expressions) throws SQLException;
}
