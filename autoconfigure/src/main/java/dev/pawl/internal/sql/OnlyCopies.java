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

    private final Set<String> alive = new HashSet<>();
    /** The number of the first statement that may have removed rows while one was alive. */
    private long firstRemoval = NO_REMOVAL;

    /** Takes each statement in turn. */
    public void follow(ScriptStatement statement) {
        if (alive.isEmpty() && !statement.has(Trait.TEMPORARY) && !statement.has(Trait.COMPUTED)) {
            return;
        }
        StateChange change = StateChange.of(statement);
        if (change.effect() == StateChange.Effect.DROPPED) {
            change.names().forEach(alive::remove);
        }
        if (alive.isEmpty()) {
            firstRemoval = NO_REMOVAL;
        } else if (statement.mayRemoveRows()
                || statement.main().is(Verb.DROP, ObjectKind.TABLE)
                || statement.does(Verb.ALTER, Verb.CALL, Verb.UPDATE)
                || statement.has(Trait.OVERWRITES)) {
            firstRemoval = Math.min(firstRemoval, statement.number());
        }
        if (change.effect() == StateChange.Effect.UNREPEATABLE
                && !statement.main().is(Verb.CREATE, ObjectKind.PREPARED)
                && !statement.has(Trait.LOCAL)) {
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
        boolean creates = statement.main().is(Verb.CREATE) || statement.has(Trait.FROM_QUERY);
        return firstRemoval <= committed.statement()
                && (statement.does(Verb.INSERT, Verb.UPDATE, Verb.CALL, Verb.UNKNOWN)
                        || statement.has(Trait.MAY_CALL_FUNCTIONS)
                        || (creates && statement.effect().isWork() && !statement.has(Trait.TEMPORARY)));
    }
}
