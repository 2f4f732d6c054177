package dev.pawl;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.MigrationLock;
import dev.pawl.internal.execute.MigrationExecutor;
import dev.pawl.internal.execute.Recovery;
import dev.pawl.internal.history.History;
import dev.pawl.internal.model.Causes;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.Secrets;
import dev.pawl.internal.plan.Step;
import dev.pawl.internal.source.Callbacks;
import dev.pawl.internal.source.Sources;
import dev.pawl.migration.MigrationEvent;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** One call of {@link Migrator#migrate()}. */
final class MigrateCommand {

    private static final Log log = LogFactory.getLog(Migrator.class);

    private final Context context;
    private final Setup setup;
    private final Database database;
    private final History history;
    private final long startNanos = System.nanoTime();

    MigrateCommand(Context context) {
        this.context = context;
        this.setup = context.setup();
        this.database = context.database();
        this.history = context.history();
    }

    List<PendingMigration> migrate() throws SQLException {
        Sources sources = context.sources();
        log.info("Found " + sources.migrations().size() + " migration(s) for " + database.vendor() + " in "
                + String.join(", ", context.settings().getLocations()));
        context.logWarnings();
        List<HistoryRow> rows = history.readSummary();
        // Without a history, what the tables say can be trusted only once no other replica is creating them.
        if ((!rows.isEmpty() || sources.migrations().isEmpty())
                && !sources.callbacks().alwaysRun()) {
            Assessment assessment = Assessment.of(context, rows);
            if (assessment.isIdle()) {
                endUpgradeIfNobodyIsAtIt();
                return finish(assessment);
            }
        }
        // Even a problem may be only another replica's work in progress, so it is looked at again under the lock.
        database.refuseIfUnshared(setup.dataSource());
        return database.locked(() -> {
            Assessment assessment = Assessment.of(context, Recovery.settle(database, history));
            Optional<MigrationLock> otherTools = assessment.takeover().otherToolsLock();
            return otherTools.isEmpty()
                    ? migrate(assessment)
                    : database.holding(otherTools.get(), () -> migrate(Assessment.of(context, history.read())));
        });
    }

    private List<PendingMigration> migrate(Assessment assessment) throws SQLException {
        if (!assessment.problems().isEmpty()) {
            throw new MigrationException(assessment.problems(), null);
        }
        if (!assessment.isIdle() && !assessment.resumes()) {
            context.backUp(assessment.version().orElse(Version.ZERO));
        }
        try {
            if (!assessment.isIdle() || context.sources().callbacks().alwaysRun()) {
                apply(assessment);
            }
        } catch (SQLException | RuntimeException e) {
            throw context.backups().afterFailure(explained(e), context.versionOrZero());
        }
        endUpgrade(assessment);
        return finish(assessment);
    }

    private MigrationException explained(Exception failure) {
        if (failure instanceof MigrationException explained) {
            return explained;
        }
        Secrets secrets = database.secretsOf(null);
        return failure instanceof SQLException sql
                ? new MigrationException(
                        "Pawl could not use the database: " + secrets.hideIn(database.reason(sql)),
                        "check that it can be reached, and that the account may create, read and write the table "
                                + context.settings().getTable() + ". Then start again.",
                        secrets.hideIn(sql))
                : new MigrationException(
                        "The run stopped at an exception: " + secrets.hideIn(failure.toString()),
                        "remove its cause and start again. The history says what was applied.",
                        Causes.without(secrets, failure));
    }

    /** For a start with nothing to do. The marker may be that of a replica that has not yet committed anything. */
    private void endUpgradeIfNobodyIsAtIt() throws SQLException {
        if (!context.backups().isUpgradeMarked()) {
            return;
        }
        try {
            MigrationLock lock = database.newLock();
            if (lock.tryAcquire()) {
                try (lock) {
                    Assessment underLock = Assessment.of(context, history.readSummary());
                    if (underLock.isIdle()) {
                        endUpgrade(underLock);
                    }
                }
            }
        } catch (MigrationException e) {
            log.debug("The marker of the last upgrade stays", e);
        }
    }

    private void endUpgrade(Assessment assessment) throws SQLException {
        // An older release must not call a newer one's upgrade finished.
        if (!assessment.plan().databaseIsNewer()) {
            context.backups().upgradeEnded();
        }
    }

    private void apply(Assessment assessment) throws SQLException {
        Callbacks callbacks = context.sources().callbacks();
        database.prepare(history::createIfAbsent);
        if (!assessment.takeover().rows().isEmpty()) {
            database.inTransaction(() -> history.insertAll(assessment.takeover().rows()));
            log.info(assessment.takeover().describe());
        }
        try (MigrationExecutor executor =
                new MigrationExecutor(database, history, context.settings(), callbacks, setup::secretsOfCode)) {
            executor.runUnrecorded(callbacks.beforeRun());
            for (Step step : assessment.plan().steps()) {
                Migration migration = step.migration();
                setup.publish(
                        new MigrationEvent.MigrationStarted(setup.name(), migration.version(), migration.script()));
                Duration time = executor.apply(step);
                setup.publish(new MigrationEvent.MigrationApplied(
                        setup.name(), migration.version(), migration.script(), time));
            }
            executor.runUnrecorded(callbacks.afterRun());
            executor.checkHistory();
        }
        for (String table : context.settings().getAppendOnlyTables()) {
            if (!database.hasTable(database.storedName(table))) {
                log.warn("migrations.append-only-tables names " + table + ", but there is no such table");
            }
        }
    }

    private List<PendingMigration> finish(Assessment assessment) {
        List<Step> steps = assessment.plan().steps();
        for (String note : assessment.plan().notes()) {
            log.info(note);
        }
        String version = history.version().equals(Version.NONE) ? "" : " at version " + history.version();
        String time = (System.nanoTime() - startNanos) / 1_000_000 + " ms";
        if (steps.isEmpty()) {
            log.info("The database is up to date" + version + "; checked in " + time);
            return List.of();
        }
        log.info("Applied " + steps.size() + " migration(s) in " + time + "; the database is"
                + (version.isEmpty() ? " up to date" : version));
        return PendingMigration.of(steps);
    }
}
