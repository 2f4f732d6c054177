package dev.pawl.mysql;

import dev.pawl.database.Jdbc;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;

/** Follows whether the rest of a resumed script has made the ids that it reads. Not every INSERT makes one. */
final class NewIds {

    private static final String NUMBERS_ROWS = "SELECT COALESCE(MAX(extra LIKE '%auto_increment%'), 1) + 0"
            + " FROM information_schema.columns WHERE table_schema = ? AND table_name = ? LIMIT 1";

    private final Jdbc jdbc;
    private final SessionVariables variables;
    private final boolean running;
    private final Set<String> sequencesDrawnFrom = new HashSet<>();
    private final Set<String> tablesAsked = new HashSet<>();
    private boolean mayHaveInsertedId;

    /** While the script runs the server can be asked; before that, only the catalog. */
    NewIds(Jdbc jdbc, SessionVariables variables, boolean running) {
        this.jdbc = jdbc;
        this.variables = variables;
        this.running = running;
    }

    /** Takes each remaining statement, with all the names that it reads, and returns the counters that it lacks. */
    Set<String> missingFor(Tokens s, Set<String> reads, String schema) throws SQLException {
        Set<String> missing = new HashSet<>();
        if (!Collections.disjoint(reads, MySqlRoles.LAST_ID)
                && !(running ? variables.hasInsertedId() : mayHaveInsertedId)) {
            missing.addAll(MySqlRoles.LAST_ID);
        }
        for (int i = 0; i < s.size(); i++) {
            int name = s.endOfName(s.is(i + 1, "(") ? i + 2 : i + 3);
            if (s.has(i, "NEXTVAL", "(") || s.has(i, "NEXT", "VALUE", "FOR")) {
                sequencesDrawnFrom.add(s.name(name));
            } else if ((s.has(i, "LASTVAL", "(") || s.has(i, "PREVIOUS", "VALUE", "FOR"))
                    && !sequencesDrawnFrom.contains(s.name(name))) {
                missing.addAll(MySqlRoles.LAST_VALUE);
            }
        }
        if (!running && !mayHaveInsertedId && MySqlRoles.countersSetBy(s).containsAll(MySqlRoles.LAST_ID)) {
            int table = Table.firstIn(s);
            mayHaveInsertedId = table < 0
                    || (tablesAsked.add(s.qualifiedName(table))
                            && jdbc.string(
                                            NUMBERS_ROWS,
                                            s.is(table + 1, ".") ? s.unquoted(table) : schema,
                                            s.simpleName(table))
                                    .equals("1"));
        }
        return missing;
    }
}
