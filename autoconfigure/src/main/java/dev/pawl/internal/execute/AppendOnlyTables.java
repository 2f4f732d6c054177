package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.sql.ObjectKind;
import dev.pawl.internal.sql.Operation;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Verb;
import dev.pawl.migration.MigrationException;
import java.sql.SQLException;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/** The lookup tables as they were before a migration, to see that no key of theirs vanishes or changes its meaning. */
final class AppendOnlyTables {

    private static final int KEYS_SHOWN = 20;

    private final Database database;
    private final Map<String, TableRows> before = new LinkedHashMap<>();

    AppendOnlyTables(Database database) throws SQLException {
        this.database = database;
        for (String table : database.config.appendOnlyTables()) {
            TableRows rows = TableRows.read(database, table);
            if (rows != null) {
                before.put(table, rows);
            }
        }
    }

    boolean isEmpty() {
        return before.isEmpty();
    }

    /** Stops a statement that is plainly one of those, where no rollback could undo it. */
    void refuseIfItEmptiesOne(ScriptStatement statement) {
        for (Operation operation : statement.operations()) {
            boolean drops = operation.is(Verb.DROP, ObjectKind.TABLE);
            before.forEach((table, rows) -> {
                if (table.equalsIgnoreCase(operation.object().name())
                        && (drops
                                || (operation.is(Verb.TRUNCATE) && !rows.byKey().isEmpty()))) {
                    throw violation(
                            table, drops ? "drops" : "empties", rows.byKey().keySet());
                }
            });
        }
    }

    void check() throws SQLException {
        for (Map.Entry<String, TableRows> entry : before.entrySet()) {
            TableRows old = entry.getValue();
            TableRows now = TableRows.read(database, entry.getKey());
            if (now == null) {
                throw violation(entry.getKey(), "drops", old.byKey().keySet());
            }
            Set<String> lost = new LinkedHashSet<>(old.byKey().keySet());
            lost.removeAll(now.byKey().keySet());
            lost.addAll(renumbered(old, now));
            if (!lost.isEmpty()) {
                throw violation(entry.getKey(), "deletes or renumbers rows of", lost);
            }
        }
    }

    /** Keys whose names have left them and now stand under another key. Flags and sort orders may move freely. */
    private static List<String> renumbered(TableRows old, TableRows now) {
        Set<String> shared = new TreeSet<>(old.valueColumns());
        shared.retainAll(now.valueColumns());
        shared.removeIf(column -> !old.isName(column));
        Map<String, List<String>> oldValues = old.valuesOf(shared);
        Map<String, List<String>> newValues = now.valuesOf(shared);
        Set<List<String>> arrived = new HashSet<>();
        newValues.forEach((key, values) -> {
            if (!values.equals(oldValues.get(key))) {
                arrived.add(values);
            }
        });
        return oldValues.entrySet().stream()
                .filter(row -> !row.getValue().equals(newValues.get(row.getKey())) && arrived.contains(row.getValue()))
                .map(Map.Entry::getKey)
                .toList();
    }

    private static MigrationException violation(String table, String verb, Collection<String> keys) {
        return FindingCode.LOSES_KEYS.failure(
                "it " + verb + " the append-only table " + table + ", which would lose the keys "
                        + keys.stream().limit(KEYS_SHOWN).collect(Collectors.joining(", "))
                        + (keys.size() > KEYS_SHOWN ? " and " + (keys.size() - KEYS_SHOWN) + " more" : ""),
                "keep each key and its meaning, and mark rows as deprecated instead; or take the table out of"
                        + " {migrations}.append-only-tables.");
    }
}
