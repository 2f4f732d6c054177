package dev.pawl.mysql;

import dev.pawl.database.Jdbc;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Knows which tables a rollback cannot reach, such as MyISAM's. */
final class Engines {

    private static final String WITHOUT_TRANSACTIONS = "SELECT LOWER(table_name) FROM information_schema.tables"
            + " JOIN information_schema.engines USING (engine)"
            + " WHERE table_schema = ? AND table_type NOT IN ('SEQUENCE', 'TEMPORARY') AND transactions <> 'YES'";

    private final Jdbc jdbc;
    private final Map<String, Boolean> known = new HashMap<>();
    private final Set<String> namesInTransaction = new HashSet<>();

    Engines(Jdbc jdbc) {
        this.jdbc = jdbc;
    }

    /** Whether the table that the statement writes to is such a one. What triggers write shows only at a rollback. */
    boolean cannotRollBack(Tokens s, Jdbc.Call<String> currentSchema, Predicate<String> isTemporary)
            throws SQLException {
        int table = writtenTable(s);
        if (table < 0) {
            return false;
        }
        String name = s.qualifiedName(table);
        if (!known.containsKey(name) && !isTemporary.test(s.simpleName(table))) {
            String schema = s.is(table + 1, ".") ? s.unquoted(table) : currentSchema.call();
            known.put(
                    name,
                    jdbc.exists(WITHOUT_TRANSACTIONS + " AND table_name = ? LIMIT 1", schema, s.simpleName(table)));
        }
        return known.getOrDefault(name, false);
    }

    /** Where the name of the first table begins that the statement writes to; -1 if it writes to none. */
    static int writtenTable(Tokens s) {
        if (!s.isAny(0, "INSERT", "REPLACE", "UPDATE", "DELETE", "LOAD")) {
            return -1;
        }
        int table = s.is(0, "LOAD") ? s.find(0, "INTO", "TABLE") + 2 : 1;
        while (s.isAny(table, "LOW_PRIORITY", "HIGH_PRIORITY", "DELAYED", "QUICK", "IGNORE", "INTO", "FROM")) {
            table++;
        }
        return table;
    }

    boolean anyCannotRollBack(String schema) throws SQLException {
        return jdbc.exists(WITHOUT_TRANSACTIONS + " LIMIT 1", schema);
    }

    void forget() {
        known.clear();
    }

    void transactionBegan() {
        namesInTransaction.clear();
    }

    /** Takes in a statement of the open transaction. */
    void note(Tokens s) {
        for (int i = 0; i < s.size(); i++) {
            String name = s.name(i);
            if (!name.isEmpty() && !name.chars().allMatch(Character::isDigit)) {
                namesInTransaction.add(s.is(i + 1, ".") ? s.raw(i) + "." : s.raw(i));
            }
        }
    }

    /**
     * The server's warning of an incomplete rollback does not say which table it means. If this is false, it can only
     * have been a temporary one.
     */
    boolean mayHaveWrittenLastingTable(String currentSchema) throws SQLException {
        StoredCode stored = StoredCode.all(jdbc);
        // Only the start of an INSERT is noted, so it may have called any function.
        String text = String.join(" ", namesInTransaction) + " "
                + String.join(" ", StoredCode.functionsIn(jdbc, currentSchema));
        List<String> code = stored.behind(text, currentSchema);
        Set<String> names = StoredCode.namesIn(text + " " + String.join(" ", code));
        for (String schema : stored.schemas()) {
            List<String> tables = jdbc.strings(WITHOUT_TRANSACTIONS + " LIMIT " + Integer.MAX_VALUE, schema);
            if (names.contains("execute") ? !tables.isEmpty() : !Collections.disjoint(tables, names)) {
                return true;
            }
        }
        return false;
    }
}
