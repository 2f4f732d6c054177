package dev.pawl.mysql;

import dev.pawl.database.Jdbc;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;

/** Knows which tables a rollback cannot reach, such as MyISAM's. */
final class Engines {

    private static final String WITHOUT_TRANSACTIONS = "SELECT 1 FROM information_schema.tables"
            + " JOIN information_schema.engines USING (engine)"
            + " WHERE table_schema = COALESCE(?, DATABASE()) AND table_name = ? AND transactions <> 'YES' LIMIT 1";

    private final Jdbc jdbc;
    private final Map<String, Boolean> known = new HashMap<>();

    Engines(Jdbc jdbc) {
        this.jdbc = jdbc;
    }

    /** Whether the table that the statement writes to is such a one. What triggers write shows only at a rollback. */
    boolean cannotRollBack(Tokens s, Predicate<String> isTemporary) throws SQLException {
        if (!s.isAny(0, "INSERT", "REPLACE", "UPDATE", "DELETE", "LOAD")) {
            return false;
        }
        int table = s.is(0, "LOAD") ? s.find(0, "INTO", "TABLE") + 2 : 1;
        while (s.isAny(table, "LOW_PRIORITY", "HIGH_PRIORITY", "DELAYED", "QUICK", "IGNORE", "INTO", "FROM")) {
            table++;
        }
        String name = s.qualifiedName(table);
        Boolean answer = known.get(name);

        if (answer == null && !isTemporary.test(s.simpleName(table)) && !readsLastCount(s)) {
            answer = jdbc.exists(
                    WITHOUT_TRANSACTIONS, s.is(table + 1, ".") ? s.unquoted(table) : null, s.simpleName(table));
            known.put(name, answer);
        }
        return Objects.equals(answer, true);
    }

    boolean anyCannotRollBack() throws SQLException {
        return jdbc.exists("SELECT 1 FROM information_schema.tables JOIN information_schema.engines USING (engine)"
                + " WHERE table_schema = DATABASE() AND table_type = 'BASE TABLE' AND transactions <> 'YES' LIMIT 1");
    }

    /** Any query of Pawl's just before the statement would change the count that it reads. */
    static boolean readsLastCount(Tokens s) {
        return s.mentions("ROW_COUNT") || s.mentions("FOUND_ROWS");
    }

    void forget() {
        known.clear();
    }
}
