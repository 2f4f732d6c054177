package dev.pawl.testing;

import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Finds what can stand in for a primary key: a unique index on columns that admit no null. */
final class UniqueKey {

    private UniqueKey() {}

    /** The columns of the first by name; none if there is no such index. */
    static List<String> of(Connection connection, String schema, String table) throws SQLException {
        DatabaseMetaData database = connection.getMetaData();
        String catalog = database.supportsSchemasInTableDefinitions() ? null : schema;
        Map<String, List<String>> indexes = new TreeMap<>();
        try (ResultSet parts = database.getIndexInfo(catalog, schema, table, true, true)) {
            while (parts.next()) {
                String index = parts.getString("INDEX_NAME");
                if (index != null && !parts.getBoolean("NON_UNIQUE") && parts.getString("FILTER_CONDITION") == null) {
                    indexes.computeIfAbsent(index, name -> new ArrayList<>()).add(parts.getString("COLUMN_NAME"));
                }
            }
        }
        if (indexes.isEmpty()) {
            return List.of();
        }
        Set<String> required = new HashSet<>();
        try (ResultSet columns = database.getColumns(catalog, schema, table, "%")) {
            while (columns.next()) {
                // The names were taken for patterns.
                String itsSchema = columns.getString("TABLE_SCHEM");
                if (table.equals(columns.getString("TABLE_NAME"))
                        && (itsSchema == null || itsSchema.equals(schema))
                        && "NO".equals(columns.getString("IS_NULLABLE"))) {
                    required.add(columns.getString("COLUMN_NAME"));
                }
            }
        }
        return indexes.values().stream()
                .filter(required::containsAll)
                .findFirst()
                .orElse(List.of());
    }
}
