package dev.pawl.internal.sql;

import dev.pawl.internal.model.FindingCode;
import java.util.ArrayList;
import java.util.List;

/**
 * The transaction that a script has opened itself, at one point of its text. {@link Statements} follows it, and each
 * statement says how it finds and leaves it.
 *
 * @param openedAt the line of its BEGIN; 0 if none is open
 */
public record OwnTransaction(int openedAt, List<String> savepoints) {

    static final OwnTransaction NONE = new OwnTransaction(0, List.of());

    public boolean isOpen() {
        return openedAt > 0;
    }

    /** Whether a commit now would take away something that the script may yet roll back to. */
    public boolean mayRollBack() {
        return isOpen() || !savepoints.isEmpty();
    }

    OwnTransaction after(ScriptStatement statement) {
        Operation main = statement.main();
        if (main.is(Verb.SAVEPOINT)) {
            List<String> more = new ArrayList<>(savepoints);
            more.add(main.object().lowerCase());
            return new OwnTransaction(openedAt, List.copyOf(more));
        }
        int released =
                main.is(Verb.RELEASE) ? savepoints.lastIndexOf(main.object().lowerCase()) : -1;
        return switch (statement.effect()) {
            case BEGIN -> new OwnTransaction(statement.line(), savepoints);
            case COMMITTING, BLOCKS_HISTORY -> new OwnTransaction(0, savepoints);
            case COMMIT, ROLLBACK ->
                statement.has(Trait.CHAINS) ? new OwnTransaction(statement.line(), List.of()) : NONE;
            default -> released < 0 ? this : new OwnTransaction(openedAt, List.copyOf(savepoints.subList(0, released)));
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
}
