package dev.pawl.internal.sql;

import dev.pawl.internal.model.FindingCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Follows the transactions that a script opens itself, and refuses those whose outcome would be a guess. */
public final class OwnTransaction {

    private final List<String> savepoints = new ArrayList<>();
    private int openedAt;

    public boolean isOpen() {
        return openedAt > 0;
    }

    /** Whether a commit now would take away something that the script may yet roll back to. */
    public boolean mayRollBack() {
        return isOpen() || !savepoints.isEmpty();
    }

    public void follow(ScriptStatement statement, Syntax syntax) {
        Tokens tokens = statement.tokens();
        if (tokens.isAny(0, "SAVEPOINT", "RELEASE")) {
            String name = tokens.unquoted(tokens.size() - 1).toLowerCase(Locale.ROOT);
            if (tokens.is(0, "SAVEPOINT")) {
                savepoints.add(name);
            } else if (savepoints.contains(name)) {
                savepoints
                        .subList(savepoints.lastIndexOf(name), savepoints.size())
                        .clear();
            }
        }
        switch (statement.effect()) {
            case BEGIN -> openedAt = statement.line();
            case COMMITTING, LOCK -> openedAt = 0;
            case COMMIT, ROLLBACK -> {
                if (statement.effect() == TransactionEffect.ROLLBACK && !isOpen() && syntax.autocommits()) {
                    throw FindingCode.UNCLEAR_TRANSACTION.at(
                            statement.line(),
                            "this ROLLBACK has no BEGIN, so it is not clear what it should undo",
                            "put BEGIN before the statements to undo, or remove the ROLLBACK.");
                }
                savepoints.clear();
                openedAt = statement.chains() ? statement.line() : 0;
            }
            case ALONE -> {
                if (isOpen()) {
                    throw FindingCode.UNCLEAR_TRANSACTION.at(
                            statement.line(),
                            "this statement cannot run inside the transaction that begins on line " + openedAt,
                            "move it after that transaction's COMMIT.");
                }
            }
            default -> {}
        }
    }

    /** The database's client would discard such a transaction's work, and the file may have been cut short. */
    public void requireClosed() {
        if (isOpen()) {
            throw FindingCode.UNCLEAR_TRANSACTION.at(
                    openedAt,
                    "the transaction that begins there is never committed",
                    "check that the file is complete, and end the transaction with COMMIT.");
        }
    }
}
