package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.model.FindingCode;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * All rows of a small table, as text.
 *
 * @param valueColumns those outside the primary key
 * @param byKey each row's value columns
 */
public record TableRows(List<String> valueColumns, Map<String, Map<String, String>> byKey) {

    /** Null if there is no such table. */
    public static @Nullable TableRows read(Database database, String name) throws SQLException {
        String table = database.storedName(name);
        if (!database.hasTable(table)) {
            return null;
        }
        List<String> key = database.catalog().primaryKey(table);
        if (key.isEmpty()) {
            throw FindingCode.BAD_CONFIGURATION.failure(
                    "The append-only table " + name + " has no primary key.",
                    "give it one before it is listed in {migrations}.append-only-tables.");
        }
        List<String> values = new ArrayList<>(database.catalog().columns(table));
        values.removeAll(key);
        String order = key.stream().map(database::quote).collect(Collectors.joining(", "));
        return database.jdbc.query("SELECT * FROM " + database.qualify(table) + " ORDER BY " + order, rows -> {
            Map<String, Map<String, String>> byKey = new LinkedHashMap<>();
            while (rows.next()) {
                StringJoiner keyText = key.size() == 1 ? new StringJoiner("") : new StringJoiner(", ", "(", ")");
                for (String column : key) {
                    keyText.add(rows.getString(column));
                }
                Map<String, String> row = new TreeMap<>();
                for (String column : values) {
                    row.put(column, String.valueOf(rows.getString(column)));
                }
                byKey.put(keyText.toString(), row);
            }
            return new TableRows(values, byKey);
        });
    }

    /** Whether the column tells the rows apart, and by words. */
    boolean isName(String column) {
        return byKey.values().stream()
                        .map(row -> String.valueOf(row.get(column)))
                        .filter(value -> !value.matches("(?i)[-+.:\\d ]*|null|t|f|true|false|y|n"))
                        .distinct()
                        .count()
                == byKey.size();
    }

    Map<String, List<String>> valuesOf(Set<String> columns) {
        Map<String, List<String>> values = new LinkedHashMap<>();
        byKey.forEach(
                (key, row) -> values.put(key, columns.stream().map(row::get).toList()));
        return values;
    }
}
