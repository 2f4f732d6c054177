package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Session;
import dev.pawl.internal.dialect.Session.HiddenStateReader;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Findings;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.model.ScriptException;
import dev.pawl.internal.source.Resumption;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.sql.HiddenState;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Statements;
import dev.pawl.migration.MigrationException;
import java.sql.SQLException;

/** One pass over a script that decides what becomes of each statement, with the session's view into stored code. */
final class ResumeCheck {

    final Resumption resumption;

    private final HiddenStateReader behind;
    private boolean restIsUnread;

    private ResumeCheck(SqlMigration script, Position done, Session session, boolean running) throws SQLException {
        this.resumption = new Resumption(script, done);
        this.behind = done.statement() > 0
                ? session.newHiddenStateReader(done.statement(), running)
                : statement -> HiddenState.NONE;
    }

    /**
     * The plan has judged only the text, so a script that is resumed is first read through once more. A refusal on the
     * way could come after the script has emptied a table that it can no longer fill.
     */
    static ResumeCheck forRunning(SqlMigration script, Position done, Session session) throws SQLException {
        ResumeCheck check = new ResumeCheck(script, done, session, true);
        check.restIsUnread = done.statement() > 0 && !readThrough(script, done, session);
        return check;
    }

    /** False if the script computes how it is to be read, and the rules so far do not fit it. */
    private static boolean readThrough(SqlMigration script, Position done, Session session) throws SQLException {
        if (!script.analysis().isCertain() && !fits(script, done)) {
            return false;
        }
        ResumeCheck beforehand = new ResumeCheck(script, done, session, false);
        try (Statements statements = script.open()) {
            for (ScriptStatement statement : statements) {
                beforehand.decide(statement, statements);
            }
        }
        return true;
    }

    private static boolean fits(SqlMigration script, Position done) {
        boolean reached = false;
        try (Statements statements = script.open()) {
            for (ScriptStatement statement : statements) {
                reached |= statement.number() == done.statement()
                        && statements.position().checksum().equals(done.checksum());
            }
            return reached;
        } catch (ScriptException misread) {
            return false;
        }
    }

    Resumption.Decision decide(ScriptStatement statement, Statements source) throws SQLException {
        try {
            Resumption.Decision decision = resumption.decide(statement, source, behind.of(statement));
            if (restIsUnread && decision == Resumption.Decision.RUN) {
                resumption.requireNothingLost(statement);
            }
            return decision;
        } catch (ScriptException e) {
            String action = e.fault().action();
            throw FindingCode.CANNOT_RESUME.at(e.line(), "it cannot be resumed, as " + e.getMessage(), action);
        } catch (MigrationException edited) {
            // The report of a failed run says by itself that the script is half applied.
            String action = Findings.of(edited).get(0).action();
            throw FindingCode.CANNOT_RESUME.at(statement.line(), "its finished part was edited", action);
        }
    }
}
