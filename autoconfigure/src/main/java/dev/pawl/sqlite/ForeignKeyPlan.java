package dev.pawl.sqlite;

import dev.pawl.migration.Migration;
import dev.pawl.source.CodeMigration;
import dev.pawl.source.Outline;
import dev.pawl.source.SqlMigration;
import dev.pawl.sql.Role;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Statements;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;
import java.util.Collections;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Decides where in a script foreign keys are enforced. SQLite cannot switch inside a transaction, and with enforcement
 * on, DROP TABLE deletes the table's rows first and so cascades to its children.
 *
 * <p>The script is cut into stretches at its own foreign_keys pragmas and transaction ends. Neighbours share a
 * transaction unless one needs enforcement on and the other needs it off.
 */
final class ForeignKeyPlan {

    /** How a stretch runs. */
    enum Mode {
        ON,
        /** Off, as the pool has it. */
        OFF,
        /** Off, on a connection or in a script that wants them kept, so they are checked before commit. */
        CHECKED
    }

    private final TreeMap<Long, Mode> modeFrom = new TreeMap<>();
    private final SqliteDatabase database;
    private final boolean poolEnforces;
    private final Set<String> referenced = new HashSet<>();
    private final Set<String> dropped = new HashSet<>();
    private boolean wanted;
    private long start = 1;
    private boolean hasWork;
    private boolean changesRows;
    private boolean rebuilds;

    private ForeignKeyPlan(SqliteDatabase database, boolean poolEnforces) {
        this.database = database;
        this.poolEnforces = poolEnforces;
        this.wanted = poolEnforces;
    }

    static ForeignKeyPlan of(Migration migration, SqliteDatabase database, boolean poolEnforces) throws SQLException {
        ForeignKeyPlan plan = new ForeignKeyPlan(database, poolEnforces);
        if (migration instanceof CodeMigration java) {
            plan.modeFrom.put(1L, java.code().reliesOnCascades() ? Mode.ON : Mode.CHECKED);
        } else if (migration instanceof SqlMigration script && mayMatter(script.outline(), poolEnforces)) {
            try (Statements statements = script.open()) {
                plan.read(statements);
            }
        }
        return plan;
    }

    /** Whether the script may have a foreign_keys pragma, or drop a table under enforcement. */
    private static boolean mayMatter(Outline outline, boolean poolEnforces) {
        return outline.firstLineOf(Role.IGNORED).isPresent()
                || (poolEnforces && outline.firstLineOf(Role.TRANSACTIONAL).isPresent());
    }

    boolean isUniform() {
        return modeFrom.size() <= 1;
    }

    private void read(Statements statements) throws SQLException {
        boolean inOwnTransaction = false;
        for (Statement statement = statements.next(); statement != null; statement = statements.next()) {
            Tokens tokens = statement.tokens();
            Role role = statement.role();
            if (role == Role.BEGIN || role == Role.COMMIT || role == Role.ROLLBACK || role == Role.ALONE) {
                cutBefore(statement.number());
                inOwnTransaction = role == Role.BEGIN;
            } else if (role.isWork()) {
                note(tokens, role);
            } else if (tokens.is(0, "PRAGMA")
                    && Pragma.in(tokens).setsForeignKeys()
                    && !(inOwnTransaction && hasWork)) {
                cutBefore(hasWork ? statement.number() : start);
                wanted = Pragma.in(tokens).isOn();
            }
        }
        cutBefore(Long.MAX_VALUE);
    }

    private void note(Tokens s, Role role) throws SQLException {
        hasWork = true;
        if (role == Role.DATA) {
            changesRows |= !s.is(0, "SELECT");
            return;
        }
        if (s.has(0, "DROP", "TABLE")) {
            String table = s.simpleName(s.skip(2, "IF", "EXISTS"));
            dropped.add(folded(table));
            if (database.isReferenced(table)) {
                referenced.add(folded(table));
            }
        } else if (s.has(0, "CREATE", "TABLE")) {
            rebuilds |= s.contains("REFERENCES")
                    && dropped.contains(folded(s.simpleName(s.skip(2, "IF", "NOT", "EXISTS"))));
        } else if (s.has(0, "ALTER", "TABLE") && s.has(s.endOfName(2) + 1, "RENAME", "TO")) {
            // References follow a renamed table, and a table renamed to a dropped one's name takes its place.
            referenced.add(folded(s.unquoted(s.size() - 1)));
        }
        for (int at = s.find(0, "REFERENCES"); at >= 0; at = s.find(at + 1, "REFERENCES")) {
            referenced.add(folded(s.unquoted(at + 1)));
        }
    }

    private void cutBefore(long statement) {
        Mode mode = null;
        if (hasWork && !wanted) {
            mode = poolEnforces || modeFrom.containsValue(Mode.CHECKED) ? Mode.CHECKED : Mode.OFF;
        } else if (rebuilds || !Collections.disjoint(dropped, referenced)) {
            mode = Mode.CHECKED;
        } else if (changesRows) {
            mode = Mode.ON;
        }
        Map.Entry<Long, Mode> last = modeFrom.lastEntry();
        if (last != null && last.getValue() == Mode.OFF && mode == Mode.CHECKED) {
            modeFrom.put(last.getKey(), mode);
        } else if (mode != null && (last == null || last.getValue() != mode)) {
            modeFrom.put(last == null ? 1 : start, mode);
        }
        start = statement;
        hasWork = false;
        changesRows = false;
        rebuilds = false;
        dropped.clear();
    }

    Mode modeAt(long statement) {
        Map.Entry<Long, Mode> entry = modeFrom.floorEntry(statement);
        return entry != null ? entry.getValue() : poolEnforces ? Mode.ON : Mode.OFF;
    }

    private static String folded(String table) {
        return table.toLowerCase(Locale.ROOT);
    }
}
