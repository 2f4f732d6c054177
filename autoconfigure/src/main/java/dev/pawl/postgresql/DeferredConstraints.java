package dev.pawl.postgresql;

import dev.pawl.database.Jdbc;
import dev.pawl.database.StandardEditor;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Runs a transaction's deferred checks early, which needs no commit, and leaves each constraint in the mode it had. */
final class DeferredConstraints {
    private static final String CHECKED_AT_ONCE = """
            SELECT DISTINCT format('%I.%I', nspname, conname)
            FROM pg_constraint JOIN pg_namespace n ON n.oid = connamespace
            WHERE condeferrable AND NOT condeferred AND has_schema_privilege(n.oid, 'USAGE')
              AND NOT pg_is_other_temp_schema(n.oid)""";

    private final Jdbc jdbc;
    private final StandardEditor.Ddl sender;
    private final List<String> scriptsCommands = new ArrayList<>();
    private final Set<String> madeImmediate = new HashSet<>();

    /** SET CONSTRAINTS ALL cannot be taken back, and also reaches constraints that are made later. */
    private boolean allDeferredByPawl;

    private boolean allSetByScript;

    DeferredConstraints(Jdbc jdbc, StandardEditor.Ddl sender) {
        this.jdbc = jdbc;
        this.sender = sender;
    }

    /** Takes in a statement that has run in the transaction. */
    void follow(Statement statement) throws SQLException {
        Tokens s = statement.tokens();
        if (s.has(0, "SET", "CONSTRAINTS")) {
            scriptsCommands.add(statement.sql());
            allSetByScript |= s.is(2, "ALL");
        } else if (allDeferredByPawl && !allSetByScript && s.mentions("DEFERRABLE")) {
            restoreImmediate();
        }
    }

    void firePendingTriggers() throws SQLException {
        sender.execute("SET CONSTRAINTS ALL IMMEDIATE");
        sender.execute("SET CONSTRAINTS ALL DEFERRED");
        allDeferredByPawl = true;
        madeImmediate.clear();
        restoreImmediate();
        for (String command : scriptsCommands) {
            sender.execute(command);
        }
    }

    private void restoreImmediate() throws SQLException {
        List<String> due = jdbc.strings(CHECKED_AT_ONCE).stream()
                .filter(madeImmediate::add)
                .toList();
        if (!due.isEmpty()) {
            sender.execute("SET CONSTRAINTS " + String.join(", ", due) + " IMMEDIATE");
        }
    }

    void transactionEnded() {
        scriptsCommands.clear();
        allDeferredByPawl = false;
        allSetByScript = false;
    }
}
