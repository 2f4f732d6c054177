package dev.pawl.internal.source;

import dev.pawl.internal.sql.ObjectKind;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Trait;
import dev.pawl.internal.sql.TransactionEffect;
import dev.pawl.internal.sql.Verb;
import java.util.HashSet;
import java.util.Set;

/** Follows where a script's text has it commit. */
public final class Commits {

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
                && (effect == TransactionEffect.ROLLBACK || statement.main().is(Verb.SET, ObjectKind.TRANSACTION))) {
            // Either would reach the statements before the BEGIN.
            oneSegment = false;
            joining = 0;
        }
        if (joining > 0 && statement.has(Trait.MAY_NEED_COMMIT_BEFORE_BEGIN)) {
            beginsThatMayNeedCommit.add(joining);
            oneSegment = false;
        }
        if (effect == TransactionEffect.BEGIN && hasOpenWork && statement.has(Trait.JOINS_OPEN_TRANSACTION)) {
            joining = statement.number();
            return;
        }
        switch (effect) {
            case DATA, TRANSACTIONAL -> oneSegment &= !workIsCommitted && !statement.has(Trait.MAY_DEMAND_COMMIT);
            case CALL, ALONE, COMMITTING, BLOCKS_HISTORY -> oneSegment = false;
            case BEGIN, COMMIT, OUTSIDE_SETTING -> workIsCommitted = hasWork;
            default -> {}
        }
        hasWork |= effect.isWork();
        hasOpenWork = effect.isAny(TransactionEffect.DATA, TransactionEffect.TRANSACTIONAL)
                || (hasOpenWork && effect.isAny(TransactionEffect.SETTING, TransactionEffect.IGNORED));
    }

    /** Whether nothing in its text commits along the way. */
    public boolean isOneSegment() {
        return oneSegment;
    }

    /** Whether the BEGIN goes on in the transaction that is open, in place of committing it. */
    public boolean joinsOpenTransaction(ScriptStatement begin) {
        return joiningBegins.contains(begin.number());
    }

    /** Whether the block of such a BEGIN may be refused unless that transaction is committed after all. */
    public boolean mayNeedCommitBefore(ScriptStatement begin) {
        return beginsThatMayNeedCommit.contains(begin.number());
    }

    /** Whether the statement, which runs stored code, has COMMIT as the next one. */
    public boolean isFollowedByCommit(ScriptStatement call) {
        return callsBeforeCommit.contains(call.number());
    }
}
