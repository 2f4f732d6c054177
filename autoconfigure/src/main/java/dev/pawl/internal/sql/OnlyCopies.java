package dev.pawl.internal.sql;

import dev.pawl.internal.model.Position;
import java.util.HashSet;
import java.util.Set;

/**
 * Follows whether temporary tables and variables may hold the only copy of some rows, because a statement after them
 * has removed rows and is committed. They end with the session, and any write may draw on them by way of stored code or
 * a second copy, so no write must be rolled back from then on.
 */
public final class OnlyCopies {

    private static final long NO_REMOVAL = Long.MAX_VALUE;

    private final Syntax syntax;
    private final Set<String> alive = new HashSet<>();
    /** The number of the first statement that may have removed rows while one was alive. */
    private long firstRemoval = NO_REMOVAL;

    public OnlyCopies(Syntax syntax) {
        this.syntax = syntax;
    }

    /** Takes each statement in turn. */
    public void follow(ScriptStatement statement) {
        Tokens s = statement.tokens();
        StateChange change = s.is(0, "INSERT") ? StateChange.NONE : syntax.stateChange(s);
        if (change.effect() == StateChange.Effect.DROPPED) {
            change.names().forEach(alive::remove);
        }
        if (alive.isEmpty()) {
            firstRemoval = NO_REMOVAL;
        } else if (s.isAny(0, "DELETE", "TRUNCATE", "DROP", "ALTER")
                || s.has(0, "CREATE", "OR", "REPLACE", "TABLE")
                || mayOverwrite(statement)) {
            firstRemoval = Math.min(firstRemoval, statement.number());
        }
        if (change.effect() == StateChange.Effect.UNREPEATABLE
                && !s.is(0, "PREPARE")
                && !s.contains("ON", "COMMIT", "DROP")) {
            change.names().stream()
                    .filter(name -> !name.startsWith(StateChange.SETTING))
                    .forEach(alive::add);
        }
    }

    public boolean includeTable() {
        return alive.stream().anyMatch(name -> !name.startsWith("@"));
    }

    /** Whether the statement may write rows from one, given that the script is committed up to the position. */
    public boolean isWrittenBackBy(ScriptStatement statement, Position committed) {
        Tokens s = statement.tokens();
        return firstRemoval <= committed.statement()
                && (s.is(0, "INSERT")
                        || mayOverwrite(statement)
                        || (s.is(0, "SELECT") && s.contains("("))
                        || (s.is(0, "CREATE") && syntax.stateChange(s).names().isEmpty()));
    }

    private static boolean mayOverwrite(ScriptStatement statement) {
        return statement.effect() == TransactionEffect.CALL
                || statement.tokens().isAny(0, "UPDATE", "REPLACE", "MERGE", "WITH", "CALL", "DO", "EXECUTE");
    }
}
