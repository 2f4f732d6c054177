package dev.pawl.internal.source;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.sql.HiddenState;
import dev.pawl.internal.sql.LostState;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Statements;
import dev.pawl.migration.RepairAction;

/** Decides what becomes of each statement when a script goes on from where an earlier run stopped. */
public final class Resumption {

    private final Migration migration;
    private final Position done;
    private final String forget;
    private final LostState lost;
    private boolean reached;

    public Resumption(Migration migration, Position done) {
        this.migration = migration;
        this.done = done;
        this.forget = Finding.repair(RepairAction.FORGET, migration.version());
        this.lost = new LostState("set that state up again in the file, after the committed part. Or undo that part by"
                + " hand and start once with " + forget);
        this.reached = done.statement() == 0;
    }

    /**
     * Takes each statement in turn.
     *
     * @throws MigrationException if the finished part was edited
     * @throws ScriptException if the rest needs what the old session held
     */
    public Decision decide(ScriptStatement statement, Statements source, HiddenState hidden) {
        if (!reached) {
            if (statement.number() == done.statement()) {
                reached = source.position().checksum().equals(done.checksum());
                requireReached();
            }
            return lost.isRepeatable(statement, hidden) ? Decision.REPEAT : Decision.SKIP;
        }
        return lost.isNeedless(statement, hidden) ? Decision.SKIP : Decision.RUN;
    }

    /** For a script whose rest cannot be read beforehand. */
    public void requireNothingLost(ScriptStatement next) {
        lost.any().ifPresent(state -> {
            throw FindingCode.CANNOT_RESUME.at(
                    next.line(),
                    "it computes how it is to be read, so Pawl cannot tell whether it needs " + state,
                    "undo the committed part by hand and start once with " + forget);
        });
    }

    public void requireReached() {
        if (!reached) {
            throw FindingCode.CANNOT_RESUME.failure(
                    "Migration " + migration.script() + " is half applied, and its finished part was edited. "
                            + done.describe() + ".",
                    "put those statements back as they were, and change only what follows. If the database has what"
                            + " they say now, start once with "
                            + Finding.repair(RepairAction.ACCEPT_CHECKSUM, migration.version())
                            + "\nTo run the whole file again, undo them by hand and start once with "
                            + forget);
        }
    }

    /** What to do with a statement. */
    public enum Decision {
        SKIP,
        /** It has run before, but set up the session, so the new session needs it too. */
        REPEAT,
        RUN
    }
}
