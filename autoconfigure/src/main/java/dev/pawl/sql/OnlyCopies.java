package dev.pawl.sql;

import dev.pawl.migration.Position;
import java.util.HashMap;
import java.util.Map;

/**
 * Follows the temporary tables and variables that may hold the only copy of some rows, because a statement after them
 * has removed rows and is committed. They end with the session, so what is written from them must not be rolled back.
 */
public final class OnlyCopies {

    private static final long NO_REMOVAL = Long.MAX_VALUE;

    private final Syntax syntax;
    /** By name, the number of the first later statement that may have removed rows. */
    private final Map<String, Long> firstRemoval = new HashMap<>();

    public OnlyCopies(Syntax syntax) {
        this.syntax = syntax;
    }

    /** Takes each statement in turn. */
    public void follow(Statement statement) {
        Tokens s = statement.tokens();
        StateChange change = s.is(0, "INSERT") ? StateChange.NONE : syntax.stateChange(s);
        if (change.effect() == StateChange.Effect.DROPPED) {
            change.names().forEach(firstRemoval::remove);
        }
        if (s.isAny(0, "DELETE", "TRUNCATE", "DROP", "ALTER", "UPDATE", "CALL", "DO", "EXECUTE")) {
            firstRemoval.replaceAll((name, first) -> Math.min(first, statement.number()));
        }
        if (change.effect() == StateChange.Effect.UNREPEATABLE) {
            change.names().forEach(name -> firstRemoval.put(name, NO_REMOVAL));
        }
    }

    /** Whether the statement writes rows from one, given that the script is committed up to the position. */
    public boolean isWrittenBackBy(Statement statement, Position committed) {
        if (firstRemoval.isEmpty()
                || !statement
                        .tokens()
                        .isAny(0, "INSERT", "REPLACE", "UPDATE", "MERGE", "WITH", "CREATE", "CALL", "DO")) {
            return false;
        }
        return firstRemoval.entrySet().stream()
                .anyMatch(copy ->
                        copy.getValue() <= committed.statement() && LostState.isNamedIn(statement, copy.getKey()));
    }
}
