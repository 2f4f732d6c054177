package dev.pawl.internal.dialect;

import dev.pawl.internal.model.FindingCode;
import dev.pawl.schema.SchemaEditor;
import java.sql.SQLException;
import java.util.Map;
import java.util.StringJoiner;

/** The schema editor in standard SQL; a vendor overrides what it spells differently. */
public class StandardEditor implements SchemaEditor {

    protected final Database database;
    private final Ddl ddl;

    public StandardEditor(Database database, Ddl ddl) {
        this.database = database;
        this.ddl = ddl;
    }

    @Override
    public boolean tableExists(String table) throws SQLException {
        return database.hasTable(database.storedName(table));
    }

    @Override
    public boolean columnExists(String table, String column) throws SQLException {
        return database.catalog().hasColumn(database.storedName(table), database.storedName(table, column));
    }

    @Override
    public boolean indexExists(String table, String index) throws SQLException {
        return database.catalog().hasIndex(database.storedName(table), database.storedName(table, index));
    }

    @Override
    public void addColumn(String table, String column, String definition) throws SQLException {
        if (!columnExists(table, column)) {
            ddl.execute("ALTER TABLE " + quote(table) + " ADD COLUMN " + quote(table, column) + " " + definition);
        }
    }

    @Override
    public void dropColumn(String table, String column) throws SQLException {
        if (columnExists(table, column)) {
            ddl.execute("ALTER TABLE " + quote(table) + " DROP COLUMN " + quote(table, column));
        }
    }

    /** Where names match in any case, both "exist" when only the case changes, and the rename goes ahead. */
    @Override
    public void renameColumn(String table, String from, String to) throws SQLException {
        if (columnExists(table, from) || !columnExists(table, to)) {
            ddl.execute(
                    "ALTER TABLE " + quote(table) + " RENAME COLUMN " + quote(table, from) + " TO " + quote(table, to));
        }
    }

    @Override
    public void addIndex(String table, String index, String... columns) throws SQLException {
        createIndex("CREATE INDEX ", table, index, columns);
    }

    @Override
    public void addUniqueIndex(String table, String index, String... columns) throws SQLException {
        createIndex("CREATE UNIQUE INDEX ", table, index, columns);
    }

    private void createIndex(String command, String table, String index, String... columns) throws SQLException {
        if (indexExists(table, index)) {
            return;
        }
        StringJoiner list = new StringJoiner(", ", " (", ")");
        for (String column : columns) {
            // A database may take an unknown name in quotes for a string, and index that.
            if (!columnExists(table, column)) {
                throw new SQLException("there is no column " + column + " in a table " + table);
            }
            list.add(quote(table, column));
        }
        ddl.execute(command + quote(table, index) + " ON " + quote(table) + list);
    }

    @Override
    public void dropIndex(String table, String index) throws SQLException {
        if (indexExists(table, index)) {
            ddl.execute(dropIndexCommand(table, index));
        }
    }

    protected String dropIndexCommand(String table, String index) throws SQLException {
        return "DROP INDEX " + quote(table, index);
    }

    @Override
    public void rebuildTable(String createTable, Map<String, String> expressions) throws SQLException {
        throw FindingCode.REBUILD_REFUSED.failure(
                "rebuildTable is not for " + database.vendor() + ", whose ALTER TABLE needs no rebuild",
                "ask context.dialect(), and use ALTER TABLE here.");
    }

    protected final String quote(String name) throws SQLException {
        return database.quote(database.storedName(name));
    }

    private String quote(String table, String part) throws SQLException {
        return database.quote(database.storedName(table, part));
    }

    /** Sends one statement. */
    public interface Ddl {
        void execute(String sql) throws SQLException;
    }
}
