package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Outcome;
import dev.pawl.internal.dialect.Session;
import dev.pawl.internal.jdbc.Jdbc;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.sql.Role;
import dev.pawl.internal.sql.Statement;
import dev.pawl.internal.sql.Syntax;
import java.sql.SQLException;

/**
 * The stretch of a script in which it has locked tables. The history cannot be written there, so its row goes on naming
 * the statement that locked them, and what is done is only remembered.
 */
final class TableLocks {

    private final Session session;
    private final Segments segments;
    private final Syntax syntax;
    private Position reached = Position.START;
    private boolean held;
    /** Whether stored code has ended the transaction at a point that nobody saw. */
    private boolean codeHasCommitted;

    TableLocks(Session session, Segments segments, Syntax syntax) {
        this.session = session;
        this.segments = segments;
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

    void run(Statement statement, Position end, Jdbc.Action send) throws SQLException {
        Role role = session.roleOf(statement);
        boolean commitsFirst = role == Role.LOCK || role == Role.COMMITTING;
        if (commitsFirst && !syntax.autocommits()) {
            // The server would commit even if the statement then failed, and not say so.
            segments.attempting(reached, Outcome.UNKNOWABLE);
            session.database.commit();
            committed();
        }
        reached = end;
        segments.attempting(end, role == Role.ALONE || role == Role.CALL ? Outcome.UNKNOWABLE : Outcome.ALL_OR_NOTHING);
        if (statement.role() == Role.CALL && !commitsFirst && !syntax.autocommits()) {
            codeHasCommitted |= !session.survives(send);
        } else {
            send.run();
        }
        if (commitsFirst || role == Role.COMMIT || role == Role.ROLLBACK || syntax.autocommits()) {
            committed();
        }
    }

    private void committed() {
        segments.completed(reached);
        codeHasCommitted = false;
    }

    /** Unlocking commits what is open. */
    void release() throws SQLException {
        session.unlockTables();
        held = false;
        segments.attempting(reached, Outcome.UNKNOWABLE);
        segments.check();
        committed();
    }

    /** After a failure, takes back what a script that turned autocommit off has left open. */
    void abandon() throws SQLException {
        if (held) {
            if (!session.rollback() || codeHasCommitted) {
                segments.attempting(reached, Outcome.UNKNOWABLE);
            }
            session.unlockTables();
        }
    }
}
