package dev.pawl;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.model.Secrets;
import dev.pawl.internal.plan.Step;
import dev.pawl.internal.source.Callbacks;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.sql.ScriptException;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Statements;
import dev.pawl.migration.MigrationException;
import java.sql.SQLException;
import java.util.List;
import java.util.function.Consumer;

/** Writes a plan out for a person to review. Statements appear as the files have them, without placeholders' values. */
final class PlanCommand {

    private final Database database;
    private final Assessment assessment;
    private final Callbacks callbacks;
    private final Consumer<String> out;

    PlanCommand(Context context, Consumer<String> out) throws SQLException {
        context.logWarnings();
        this.database = context.database();
        this.assessment = Assessment.of(context, context.history().read());
        this.callbacks = context.sources().callbacks();
        this.out = out;
    }

    List<PendingMigration> print() throws SQLException {
        if (!assessment.problems().isEmpty()) {
            throw new MigrationException(assessment.problems(), null);
        }
        out.accept("-- The database "
                + assessment
                        .version()
                        .map(version -> "is at version " + version)
                        .orElse("has no migration applied") + "; "
                + assessment.plan().steps().size() + " migration(s) would run.");
        if (!assessment.takeover().rows().isEmpty()) {
            out.accept("-- First, " + assessment.takeover().rows().size()
                    + " row(s) would be recorded for what it already has.");
        }
        callbacks.beforeRun().forEach(script -> print(script, "runs at every start", Position.START));
        for (Step step : assessment.plan().steps()) {
            callbacks.beforeEach().forEach(script -> print(script, "runs before each migration", Position.START));
            print(step);
            callbacks.afterEach().forEach(script -> print(script, "runs after each migration", Position.START));
        }
        callbacks.afterRun().forEach(script -> print(script, "runs at every start", Position.START));
        return PendingMigration.of(assessment.plan().steps());
    }

    private void print(Step step) throws SQLException {
        String atomic = database.isAtomic(step.migration()) ? "atomic" : "not atomic";
        if (step.migration() instanceof SqlMigration script) {
            print(
                    script,
                    atomic + (step.earlierAttempt() == null ? "" : ", resumed"),
                    step.progress().done());
        } else {
            out.accept("\n-- " + step.migration().script() + " (Java, " + atomic + ")");
        }
    }

    private void print(SqlMigration script, String remark, Position done) {
        out.accept("\n-- " + script + " (" + remark + ")");
        try (Statements statements = script.open()) {
            String previous = "";
            for (ScriptStatement statement = statements.next(); statement != null; statement = statements.next()) {
                // A placeholder that stands for several statements is still written once.
                String written = statement.line() + statement.written().text();
                if (statement.number() > done.statement()
                        && (!written.equals(previous)
                                || statement.sql().equals(statement.written().text()))) {
                    out.accept(Secrets.hidePasswords(statement.written().text()) + ";"
                            + (statement.rows() == null ? "" : " -- with its rows"));
                }
                previous = written;
            }
        } catch (ScriptException e) {
            out.accept("-- From line " + e.line() + " on, it can be read only while it runs.");
        }
    }
}
