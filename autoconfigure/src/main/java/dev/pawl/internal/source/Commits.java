package dev.pawl.internal.source;

import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Syntax;
import dev.pawl.internal.sql.TransactionEffect;
import java.util.HashSet;
import java.util.Set;

/** Follows where a script's text has it commit. */
final class Commits {

    private final Syntax syntax;
    private final Set<Long> joiningBegins = new HashSet<>();
    private final Set<Long> beginsThatMayNeedCommit = new HashSet<>();
    private final Set<Long> callsBeforeCommit = new HashSet<>();
    /** A BEGIN that joins the open transaction if its block turns out to commit; 0 if there is none. */
    private long joining;

    private boolean afterCall;
    private boolean hasWork;
    private boolean hasOpenWork;
    private boolean workIsCommitted;
    private boolean oneSegment = true;

    Commits(Syntax syntax) {
        this.syntax = syntax;
    }

    void follow(ScriptStatement statement) {
        TransactionEffect effect = statement.effect();
        if (afterCall && effect == TransactionEffect.COMMIT) {
            callsBeforeCommit.add(statement.number() - 1);
        }
        afterCall = effect == TransactionEffect.CALL;
        if (joining > 0 && effect == TransactionEffect.COMMIT) {
            joiningBegins.add(joining);
            joining = 0;
        } else if (joining > 0
                && (effect == TransactionEffect.ROLLBACK || statement.tokens().has(0, "SET", "TRANSACTION"))) {
            // Either would reach the statements before the BEGIN.
            oneSegment = false;
            joining = 0;
        }
        if (joining > 0 && syntax.mayNeedCommitBeforeBlock()) {
            beginsThatMayNeedCommit.add(joining);
            oneSegment = false;
        }
        if (effect == TransactionEffect.BEGIN && hasOpenWork && syntax.joinsOpenTransaction(statement.tokens())) {
            joining = statement.number();
            return;
        }
        switch (effect) {
            case DATA, TRANSACTIONAL -> oneSegment &= !workIsCommitted && !syntax.mayDemandCommit();
            case CALL, ALONE, COMMITTING, LOCK -> oneSegment = false;
            case BEGIN, COMMIT, OUTSIDE_SETTING -> workIsCommitted = hasWork;
            default -> {}
        }
        hasWork |= effect.isWork();
        hasOpenWork = effect == TransactionEffect.DATA
                || effect == TransactionEffect.TRANSACTIONAL
                || (hasOpenWork && (effect == TransactionEffect.SETTING || effect == TransactionEffect.IGNORED));
    }

    boolean isOneSegment() {
        return oneSegment;
    }

    boolean joins(ScriptStatement begin) {
        return joiningBegins.contains(begin.number());
    }

    boolean mayNeedCommitBefore(ScriptStatement begin) {
        return beginsThatMayNeedCommit.contains(begin.number());
    }

    boolean followsCall(ScriptStatement call) {
        return callsBeforeCommit.contains(call.number());
    }
}
