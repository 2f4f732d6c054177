package dev.pawl.database;

import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Position;
import dev.pawl.source.Resumption;
import dev.pawl.source.SqlMigration;
import dev.pawl.sql.HiddenState;
import dev.pawl.sql.ScriptException;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Statements;
import dev.pawl.sql.Syntax;
import java.sql.SQLException;

/** One pass over a script that decides what becomes of each statement, with the session's view into stored code. */
final class ResumeCheck {

    private final SqlMigration script;
    private final Resumption resumption;
    private final StateBehind behind;

    private ResumeCheck(SqlMigration script, Position done, Session session, Syntax syntax, boolean running)
            throws SQLException {
        this.script = script;
        this.resumption = new Resumption(script, done, syntax);
        this.behind = done.statement() > 0
                ? session.newStateBehind(done.statement(), running)
                : statement -> HiddenState.NONE;
    }

    /** The plan has judged only the text, so a script that is resumed is first read through once more. */
    static ResumeCheck forRunning(SqlMigration script, Position done, Session session, Syntax syntax)
            throws SQLException {
        if (done.statement() > 0 && script.outline().isCertain()) {
            Syntax rules = session.database.newSyntax();
            ResumeCheck beforehand = new ResumeCheck(script, done, session, rules, false);
            try (Statements statements = script.open(rules)) {
                for (Statement statement = statements.next(); statement != null; statement = statements.next()) {
                    beforehand.decide(statement, statements);
                }
            }
        }
        return new ResumeCheck(script, done, session, syntax, true);
    }

    Resumption.Decision decide(Statement statement, Statements source) throws SQLException {
        try {
            return resumption.decide(statement, source, behind.of(statement));
        } catch (ScriptException e) {
            throw new ScriptException(
                    e.line(),
                    "it cannot be resumed, as " + e.getMessage(),
                    e.in(script.script()).action());
        } catch (MigrationException edited) {
            // The report of a failed run says by itself that the script is half applied.
            throw new ScriptException(
                    statement.line(),
                    "its finished part was edited",
                    edited.problems().get(0).action());
        }
    }

    void requireReached() {
        resumption.requireReached();
    }
}
