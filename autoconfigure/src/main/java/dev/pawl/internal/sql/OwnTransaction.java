package dev.pawl.internal.sql;

import dev.pawl.internal.model.FindingCode;
import org.jspecify.annotations.Nullable;

/**
 * The transaction that a script has opened itself, at one point of its text. {@link Statements} follows it, and each
 * statement says how it finds and leaves it.
 *
 * @param openedAt the line of its BEGIN; 0 if none is open
 * @param latest the savepoint that was set last; null if there is none
 */
public record OwnTransaction(int openedAt, @Nullable Savepoint latest) {

    static final OwnTransaction NONE = new OwnTransaction(0, null);

    public boolean isOpen() {
        return openedAt > 0;
    }

    /** Whether a commit now would take away something that the script may yet roll back to. */
    public boolean mayRollBack() {
        return isOpen() || latest != null;
    }

    OwnTransaction after(ScriptStatement statement) {
        String name = statement.main().object().name();
        if (statement.main().is(Verb.SAVEPOINT)) {
            return new OwnTransaction(openedAt, new Savepoint(name, latest));
        }
        Savepoint released = statement.main().is(Verb.RELEASE) ? latest : null;
        while (released != null && !released.name.equalsIgnoreCase(name)) {
            released = released.earlier;
        }
        return switch (statement.effect()) {
            case BEGIN -> new OwnTransaction(statement.line(), latest);
            case COMMITTING, BLOCKS_HISTORY -> new OwnTransaction(0, latest);
            case COMMIT, ROLLBACK -> statement.has(Trait.CHAINS) ? new OwnTransaction(statement.line(), null) : NONE;
            default -> released == null ? this : new OwnTransaction(openedAt, released.earlier);
        };
    }

    /** Refuses a next statement whose outcome would be a guess. */
    void requireClearOutcomeOf(ScriptStatement next, boolean autocommits) {
        if (next.effect() == TransactionEffect.ROLLBACK && !isOpen() && autocommits) {
            throw FindingCode.UNCLEAR_TRANSACTION.at(
                    next.line(),
                    "this ROLLBACK has no BEGIN, so it is not clear what it should undo",
                    "put BEGIN before the statements to undo, or remove the ROLLBACK.");
        }
        if (next.effect() == TransactionEffect.ALONE && isOpen()) {
            throw FindingCode.UNCLEAR_TRANSACTION.at(
                    next.line(),
                    "this statement cannot run inside the transaction that begins on line " + openedAt,
                    "move it after that transaction's COMMIT.");
        }
    }

    /** The database's client would discard such a transaction's work, and the file may have been cut short. */
    void requireClosed() {
        if (isOpen()) {
            throw FindingCode.UNCLEAR_TRANSACTION.at(
                    openedAt,
                    "the transaction that begins there is never committed",
                    "check that the file is complete, and end the transaction with COMMIT.");
        }
    }

    /** A link in a chain, since a script may set thousands and release none. */
    record Savepoint(String name, @Nullable Savepoint earlier) {}
}
