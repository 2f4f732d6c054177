package dev.pawl.testing;

import dev.pawl.internal.dialect.Catalog;
import dev.pawl.internal.dialect.Database;
import java.math.BigDecimal;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What tells the rows of a table apart.
 *
 * @param columns none for a table without a key, whose rows can only be counted
 * @param types of those columns, as far as they decide how a value is written
 * @param keys one for each row
 */
record RowKeys(List<String> columns, List<String> types, List<String> keys) {

    private static final int KEYS_SHOWN = 5;

    /** Reads the columns that were read earlier if the table still has them, and none if not. At first, its key. */
    static RowKeys read(Database database, Catalog catalog, String table, @Nullable RowKeys earlier)
            throws SQLException {
        List<String> columns =
                earlier == null ? keyOf(database, catalog, table) : earlier.columnsIfStillIn(catalog, table);
        String list = columns.stream().map(database::quote).collect(Collectors.joining(", "));
        String from = " FROM " + database.quote(catalog.schema) + "." + database.quote(table);
        return database.jdbc.query("SELECT " + (list.isEmpty() ? "1" : list) + from, rows -> {
            List<String> types = new ArrayList<>();
            for (int i = 1; i <= columns.size(); i++) {
                types.add(type(rows.getMetaData(), i));
            }
            List<String> keys = new ArrayList<>();
            while (rows.next()) {
                StringJoiner key = columns.size() == 1 ? new StringJoiner("") : new StringJoiner(", ", "(", ")");
                for (int i = 1; i <= columns.size(); i++) {
                    key.add(text(rows, i));
                }
                keys.add(key.toString());
            }
            return new RowKeys(columns, types, keys);
        });
    }

    /** Failing a primary key, the first unique index by name whose columns admit no null; failing that, none. */
    private static List<String> keyOf(Database owner, Catalog tables, String table) throws SQLException {
        List<String> primary = tables.primaryKey(table);
        if (!primary.isEmpty()) {
            return primary;
        }
        DatabaseMetaData database = owner.jdbc.connection.getMetaData();
        String schema = tables.schema;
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

    private static String type(ResultSetMetaData columns, int column) throws SQLException {
        return switch (columns.getColumnType(column)) {
            case Types.TINYINT, Types.SMALLINT, Types.INTEGER, Types.BIGINT, Types.DECIMAL, Types.NUMERIC -> "number";
            case Types.VARCHAR, Types.NVARCHAR, Types.LONGVARCHAR -> "text";
            default ->
                columns.getColumnTypeName(column) + "(" + columns.getPrecision(column) + ", " + columns.getScale(column)
                        + ")";
        };
    }

    private List<String> columnsIfStillIn(Catalog catalog, String table) throws SQLException {
        for (String column : columns) {
            if (!catalog.hasColumn(table, column)) {
                return List.of();
            }
        }
        return columns;
    }

    /** The same for a number of any type, and exact for bytes. */
    private static String text(ResultSet row, int column) throws SQLException {
        Object value = row.getObject(column);
        if (value instanceof byte[] bytes) {
            return HexFormat.of().formatHex(bytes);
        }
        return value instanceof Number number && Double.isFinite(number.doubleValue())
                ? new BigDecimal(number.toString()).stripTrailingZeros().toPlainString()
                : String.valueOf(row.getString(column));
    }

    /** What the later state lacks. No key can be named if the columns or their types have changed. */
    Optional<String> lossIn(@Nullable RowKeys later) {
        if (later == null) {
            return Optional.of("is gone");
        }
        List<String> missing = new ArrayList<>();
        if (!columns.isEmpty() && columns.equals(later.columns) && types.equals(later.types)) {
            Map<String, Integer> remaining = new HashMap<>();
            later.keys.forEach(key -> remaining.merge(key, 1, Integer::sum));
            missing.addAll(keys);
            missing.removeIf(key -> remaining.merge(key, -1, Integer::sum) >= 0);
        }
        String has = "has " + later.keys.size();
        if (missing.isEmpty()) {
            return later.keys.size() < keys.size() ? Optional.of(has) : Optional.empty();
        }
        return Optional.of(has + ", without " + String.join(", ", columns) + " = "
                + String.join(", ", missing.subList(0, Math.min(KEYS_SHOWN, missing.size())))
                + (missing.size() > KEYS_SHOWN ? " and " + (missing.size() - KEYS_SHOWN) + " more" : ""));
    }
}
