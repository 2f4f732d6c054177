package dev.pawl.sqlite;

import dev.pawl.database.Jdbc;
import dev.pawl.migration.MigrationException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/**
 * The rows whose foreign keys point nowhere, at one moment. They are told apart by the keys' values, because a rebuild
 * may give them new rowids.
 */
final class Orphans {

    private static final int SHOWN = 5;

    private final SqliteDatabase database;
    private final Jdbc jdbc;
    private final Set<String> tables = new HashSet<>();
    private final Map<Reference, Rows> found = new LinkedHashMap<>();

    Orphans(SqliteDatabase database) throws SQLException {
        this.database = database;
        this.jdbc = database.jdbc();
        for (List<String> table :
                jdbc.rows("SELECT name, sql LIKE '%REFERENCES%' FROM main.sqlite_master WHERE type = 'table'")) {
            tables.add(folded(table.get(0)));
            if (table.get(1).equals("1")) {
                search(table.get(0));
            }
        }
    }

    private void search(String table) throws SQLException {
        List<String> brokenKeys;
        try {
            brokenKeys = jdbc.strings("SELECT DISTINCT fkid FROM pragma_foreign_key_check(?, 'main')", table);
        } catch (SQLException e) {
            if (!database.reason(e).contains("foreign key mismatch")) {
                throw e;
            }
            add(
                    new Reference(folded(table), "", "mismatch"),
                    table + " has a key that fits no unique key of its parent");
            return;
        }
        for (String key : brokenKeys) {
            search(
                    table,
                    jdbc.rows(
                            "SELECT \"table\", \"from\", \"to\" FROM pragma_foreign_key_list(?, 'main')"
                                    + " WHERE id = ? ORDER BY seq",
                            table,
                            Integer.parseInt(key)));
        }
    }

    private void search(String table, List<List<String>> key) throws SQLException {
        String parent = key.get(0).get(0);
        List<String> primaryKey = database.catalog().primaryKey(parent);
        StringJoiner values = new StringJoiner(" || ', ' || ");
        StringJoiner names = new StringJoiner(", ");
        StringJoiner match = new StringJoiner(" AND ");
        for (int i = 0; i < key.size(); i++) {
            String column = "c." + database.quote(key.get(i).get(1));
            String target = key.get(i).get(2).isEmpty() && i < primaryKey.size()
                    ? primaryKey.get(i)
                    : key.get(i).get(2);
            values.add("CAST(" + column + " AS TEXT)");
            names.add(key.get(i).get(1));
            // The plus leaves affinity to the parent's column, as SQLite's own check does.
            match.add("p." + database.quote(target) + " = +" + column);
        }
        String sql = "SELECT " + values + ", " + rowName(table) + " FROM " + database.qualify(table) + " c WHERE "
                + values + " IS NOT NULL";
        if (database.hasTable(parent)) {
            sql += " AND NOT EXISTS (SELECT 1 FROM " + database.qualify(parent) + " p WHERE " + match + ")";
        }
        jdbc.query(sql, rows -> {
            while (rows.next()) {
                add(
                        new Reference(folded(table), folded(parent), rows.getString(1)),
                        table + ", row " + rows.getString(2) + ": " + names + " = " + rows.getString(1)
                                + " has no match in " + parent);
            }
            return found;
        });
    }

    private String rowName(String table) throws SQLException {
        if (!database.isWithoutRowid(table)) {
            return "c._rowid_";
        }
        return database.catalog().primaryKey(table).stream()
                .map(column -> "quote(c." + database.quote(column) + ")")
                .collect(Collectors.joining(" || ', ' || "));
    }

    private void add(Reference reference, String description) {
        found.merge(reference, new Rows(1, description), (old, next) -> new Rows(old.count + 1, description));
    }

    /** Fails if there are orphans now that there were not at this moment. */
    void requireNoNewOnes(String action) throws SQLException {
        Orphans now = new Orphans(database);
        Map<Reference, Long> known = new HashMap<>();
        found.forEach((reference, rows) -> known.merge(reference.among(now.tables), rows.count, Long::sum));
        List<String> introduced = new ArrayList<>();
        long count = 0;
        for (Map.Entry<Reference, Rows> entry : now.found.entrySet()) {
            Reference key = entry.getKey();
            // Look for the orphan under its present names, and then as one whose tables were renamed.
            Reference earlier = known.containsKey(key.among(now.tables)) ? key.among(now.tables) : key.among(tables);
            long allowed = known.getOrDefault(earlier, 0L);
            known.put(earlier, Math.max(0, allowed - entry.getValue().count));
            if (entry.getValue().count > allowed) {
                count += entry.getValue().count - allowed;
                introduced.add(entry.getValue().example);
            }
        }
        if (count > 0) {
            List<String> shown = introduced.subList(0, Math.min(SHOWN, introduced.size()));
            throw new MigrationException(
                    "it would leave " + count + " new foreign key violation(s)\n\n    " + String.join("\n    ", shown),
                    action);
        }
    }

    private static String folded(String name) {
        return name.toLowerCase(Locale.ROOT);
    }

    private record Reference(String child, String parent, String values) {

        /** With the names blanked that are not among these tables. */
        Reference among(Set<String> tables) {
            return new Reference(tables.contains(child) ? child : "", tables.contains(parent) ? parent : "", values);
        }
    }

    private record Rows(long count, String example) {}
}
