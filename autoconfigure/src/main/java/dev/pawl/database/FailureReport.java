package dev.pawl.database;

import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Migration;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Progress;
import dev.pawl.migration.Secrets;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import dev.pawl.plan.Doubt;
import dev.pawl.sql.ScriptException;
import dev.pawl.sql.Statement;
import java.sql.SQLException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Words a failed migration: where, why, what stays in the database, and what to do. */
final class FailureReport {

    private final Migration migration;
    private final Secrets secrets;
    private final @Nullable SQLException cause;
    private final String script;
    private String place = "at commit";
    private String excerpt = "";
    private String reason;
    private String action = "correct the file and start again.";

    FailureReport(Migration migration, Attempt attempt, Session session, Exception failure) {
        Statement statement = attempt.current();
        this.migration = migration;
        this.secrets = session.database.secretsOf(statement);
        this.cause = failure instanceof SQLException sql ? secrets.hideIn(sql) : null;
        this.script = migration.script()
                + (attempt.currentScript().equals(migration)
                        ? ""
                        : ", in the callback " + attempt.currentScript().script() + ",");
        this.reason = failure.toString();
        if (statement != null) {
            locate(statement, failure instanceof SQLException sql ? session.lineOf(statement, sql) : statement.line());
        } else if (migration.kind() == Kind.JAVA) {
            place = failure instanceof CodeFailure code ? code.place() : "in its code";
            action = "correct the class and start again.";
        }
        if (failure instanceof SQLException sql) {
            explain(sql, session, statement);
        } else if (failure instanceof ScriptException fault) {
            place = "at line " + fault.line();
            excerpt = "";
            reason = String.valueOf(fault.getMessage());
            action = fault.in(script).action();
        } else if (failure instanceof MigrationException explained) {
            reason = explained.problems().get(0).description();
            action = explained.problems().get(0).action();
        }
    }

    private void locate(Statement statement, int line) {
        place = "at line " + line;
        excerpt = "\n\n" + statement.excerpt(line);
    }

    private void explain(SQLException failure, Session session, @Nullable Statement statement) {
        reason = session.database.reason(failure);
        if (session.steppedBack(statement, failure)) {
            reason += ". Its table stayed in use for all of migrations.lock-wait.";
            action = "end the long transaction that uses the table and start again, or raise migrations.lock-wait.";
        }
    }

    /** A script that is not resumable runs from its start the next time. */
    MigrationException standingAt(HistoryRow row, Optional<Version> version, boolean resumable) {
        String database = version.map(at -> "the database is at version " + at + ".")
                .orElse("the database has no migration applied.");
        Progress progress = row.progress();
        if (row.state() == State.APPLIED) {
            return report("It was committed all the same; " + database, "start again.");
        }
        if (progress.isNone()) {
            return report("It was rolled back; " + database, action);
        }
        if (!resumable) {
            return report("What it committed before that stays; " + database, action + " It will run from its start.");
        }
        if (progress.isInDoubt()) {
            return report(Doubt.describe(progress) + " Apart from that, " + database, Doubt.action(migration));
        }
        return report(
                "It is half applied. " + progress.done().describe() + ", and nothing after that. Apart from that, "
                        + database,
                action + " It will go on after the committed part, which must stay as it is.");
    }

    MigrationException withoutConnection() {
        return report(
                "The connection was lost, and with it any open transaction. The history says how far it got.",
                "start again once the database can be reached; the migration will go on from there.");
    }

    private MigrationException report(String standing, String remedy) {
        return new MigrationException(
                "Migration " + script + " failed " + place + ": " + secrets.hideIn(reason) + excerpt + "\n\n"
                        + standing,
                remedy,
                cause);
    }
}
