package dev.pawl.internal.dialect;

import dev.pawl.internal.schema.Schema;
import java.sql.SQLException;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** Questions about the tables of one schema. Names are matched as the database matches them. */
public interface Catalog {

    /** As the database spells it. */
    String schema();

    /** The same questions about a schema that a user named, which need not exist. */
    Catalog in(String otherSchema) throws SQLException;

    /** Without those that belong to the database itself or to an extension. */
    List<String> tables() throws SQLException;

    /** None if there is no such table. */
    List<String> columns(String table) throws SQLException;

    boolean hasColumn(String table, String column) throws SQLException;

    boolean hasIndex(String table, String index) throws SQLException;

    List<String> primaryKey(String table) throws SQLException;

    /** Rows of the table that a part belongs to, the part's name, and its definition. */
    List<List<String>> parts() throws SQLException;

    /** With one space for each run of white space, except inside strings and quoted names. */
    String withPlainSpacing(String definition);

    /** The schema without that table. */
    default Schema schemaWithout(String table) throws SQLException {
        SortedMap<String, String> parts = new TreeMap<>();
        for (List<String> part : parts()) {
            if (!part.get(0).equalsIgnoreCase(table)) {
                parts.put(part.get(1), withPlainSpacing(part.get(2)).strip());
            }
        }
        return new Schema(parts);
    }
}
