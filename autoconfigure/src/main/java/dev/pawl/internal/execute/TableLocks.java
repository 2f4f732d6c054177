package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Outcome;
import dev.pawl.internal.dialect.Session;
import dev.pawl.internal.jdbc.Jdbc;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Syntax;
import dev.pawl.internal.sql.TransactionEffect;
import java.sql.SQLException;

/**
 * The stretch of a script in which it has locked tables. The history cannot be written there, so its row goes on naming
 * the statement that locked them, and what is done is only remembered.
 */
final class TableLocks {

    private final Session session;
    private final ProgressJournal journal;
    private final Syntax syntax;
    private Position reached = Position.START;
    private boolean held;
    /** Whether stored code has ended the transaction at a point that nobody saw. */
    private boolean codeHasCommitted;

    TableLocks(Session session, ProgressJournal journal, Syntax syntax) {
        this.session = session;
        this.journal = journal;
        this.syntax = syntax;
    }

    boolean areHeld() {
        return held;
    }

    /** Notes that the statement which ends there has locked tables. */
    void taken(Position end) {
        held = true;
        reached = end;
    }

    void run(ScriptStatement statement, Position end, Jdbc.Action send) throws SQLException {
        TransactionEffect effect = session.effectOf(statement);
        boolean commitsFirst = effect == TransactionEffect.LOCK || effect == TransactionEffect.COMMITTING;
        if (commitsFirst && !syntax.autocommits()) {
            // The server would commit even if the statement then failed, and not say so.
            journal.attempting(reached, Outcome.UNKNOWABLE);
            session.database.commit();
            committed();
        }
        reached = end;
        journal.attempting(
                end,
                effect == TransactionEffect.ALONE || effect == TransactionEffect.CALL
                        ? Outcome.UNKNOWABLE
                        : Outcome.ALL_OR_NOTHING);
        if (statement.effect() == TransactionEffect.CALL && !commitsFirst && !syntax.autocommits()) {
            codeHasCommitted |= !session.callKeptTransaction(send);
        } else {
            send.run();
        }
        if (commitsFirst
                || effect == TransactionEffect.COMMIT
                || effect == TransactionEffect.ROLLBACK
                || syntax.autocommits()) {
            committed();
        }
    }

    private void committed() {
        journal.completed(reached);
        codeHasCommitted = false;
    }

    /** Unlocking commits what is open. */
    void release() throws SQLException {
        session.unlockTables();
        held = false;
        journal.attempting(reached, Outcome.UNKNOWABLE);
        journal.check();
        committed();
    }

    /** After a failure, takes back what a script that turned autocommit off has left open. */
    void abandon() throws SQLException {
        if (held) {
            if (!session.rollback() || codeHasCommitted) {
                journal.attempting(reached, Outcome.UNKNOWABLE);
            }
            session.unlockTables();
        }
    }
}
