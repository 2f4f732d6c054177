package dev.pawl.internal.dialect;

import dev.pawl.internal.jdbc.Jdbc;
import dev.pawl.internal.schema.Schema;
import dev.pawl.internal.schema.Spacing;
import java.sql.SQLException;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** Questions about the tables of one schema. Names are matched as the database matches them. */
public abstract class Catalog {

    protected final Jdbc jdbc;

    /** As the database spells it. */
    public final String schema;

    private final String quoted;

    /** The last argument is a regular expression for the text of a definition in which spacing matters. */
    protected Catalog(Jdbc jdbc, String schema, String quoted) {
        this.jdbc = jdbc;
        this.schema = schema;
        this.quoted = quoted;
    }

    /** The same questions about a schema that a user named, which need not exist. */
    public abstract Catalog in(String otherSchema) throws SQLException;

    /** Without those that belong to the database itself or to an extension. */
    public abstract List<String> tables() throws SQLException;

    /** None if there is no such table. */
    public abstract List<String> columns(String table) throws SQLException;

    public boolean hasColumn(String table, String column) throws SQLException {
        return columns(table).contains(column);
    }

    public abstract boolean hasIndex(String table, String index) throws SQLException;

    public abstract List<String> primaryKey(String table) throws SQLException;

    /** Rows of the table that a part belongs to, the part's name, and its definition. */
    public abstract List<List<String>> parts() throws SQLException;

    /** The schema without that table. */
    public final Schema schemaWithout(String table) throws SQLException {
        SortedMap<String, String> parts = new TreeMap<>();
        for (List<String> part : parts()) {
            if (!part.get(0).equalsIgnoreCase(table)) {
                parts.put(part.get(1), Spacing.plain(part.get(2), quoted).strip());
            }
        }
        return new Schema(parts);
    }
}
