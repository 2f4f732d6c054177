package dev.pawl.database;

import dev.pawl.migration.HistoryRow;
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
    private final String opening;
    private final @Nullable Throwable cause;
    private String action = "correct the file and start again.";

    FailureReport(
            Migration migration, Database database, Session session, @Nullable Statement statement, Exception failure) {
        Secrets secrets = database.secretsOf(statement);
        String place = statement == null ? "at commit" : "at line " + statement.line();
        String excerpt = statement == null ? "" : "\n\n" + statement.excerpt(statement.line());
        String reason = failure.toString();
        if (failure instanceof SQLException sql) {
            reason = database.reason(sql);
            if (statement != null) {
                place = "at line " + session.lineOf(statement, sql);
                excerpt = "\n\n" + statement.excerpt(session.lineOf(statement, sql));
            }
            if (statement != null && session.steppedBack(statement, sql)) {
                reason += ". Its table stayed in use for all of migrations.lock-wait.";
                action = "end the long transaction that uses the table and start again, or raise migrations.lock-wait.";
            }
        } else if (failure instanceof ScriptException script) {
            place = "at line " + script.line();
            excerpt = "";
            reason = script.getMessage();
            action = script.in(migration.script()).action();
        } else if (failure instanceof MigrationException explained) {
            reason = explained.problems().get(0).description();
            action = explained.problems().get(0).action();
        }
        this.migration = migration;
        this.cause = failure instanceof SQLException sql ? secrets.hideIn(sql) : null;
        this.opening =
                "Migration " + migration.script() + " failed " + place + ": " + secrets.hideIn("" + reason) + excerpt;
    }

    MigrationException standingAt(HistoryRow row, Optional<Version> version) {
        String database = version.map(at -> "the database is at version " + at + ".")
                .orElse("the database has no migration applied.");
        Progress progress = row.progress();
        if (row.state() == State.APPLIED) {
            return report("It was committed all the same; " + database, "start again.");
        }
        if (progress.isNone()) {
            return report("It was rolled back; " + database, action);
        }
        if (progress.isInDoubt()) {
            return report(
                    Doubt.describe(progress) + " Apart from that, " + database, Doubt.action(migration.version()));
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
        return new MigrationException(opening + "\n\n" + standing, remedy, cause);
    }
}
