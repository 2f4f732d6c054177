package dev.pawl;

import dev.pawl.backup.Backups;
import dev.pawl.database.Database;
import dev.pawl.database.Executor;
import dev.pawl.database.History;
import dev.pawl.database.Recovery;
import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Version;
import dev.pawl.plan.Step;
import dev.pawl.source.Sources;
import java.sql.SQLException;
import java.util.List;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** One call of {@link Migrator#migrate()}. */
final class Run {

    private static final Log log = LogFactory.getLog(Migrator.class);

    private final Context context;
    private final Database database;
    private final History history;
    private final long startNanos = System.nanoTime();

    Run(Context context) {
        this.context = context;
        this.database = context.database();
        this.history = context.history();
    }

    List<PendingMigration> migrate() throws SQLException {
        Sources sources = context.sources();
        log.info("Found " + sources.migrations().size() + " migration(s) for " + database.vendor() + " in "
                + String.join(", ", context.settings().getLocations()));
        for (String warning : sources.warnings()) {
            log.warn(warning);
        }
        Survey survey = Survey.of(context, history.read());
        // Even a problem may be only another replica's work in progress, so it is looked at again under the lock.
        return survey.isIdle() ? upToDate(survey) : database.locked(this::migrateUnderLock);
    }

    private List<PendingMigration> migrateUnderLock() throws SQLException {
        Survey survey = Survey.of(context, Recovery.settle(database, history));
        if (!survey.problems().isEmpty()) {
            throw new MigrationException(survey.problems(), null);
        }
        if (survey.isIdle()) {
            return upToDate(survey);
        }
        logNotes(survey);
        Backups backups = context.backups();
        if (!survey.resumes()) {
            backups.take(
                    survey.version().orElse(Version.ZERO),
                    context.setup().login(),
                    context.setup().backupHook());
        }
        try {
            apply(survey);
        } catch (MigrationException e) {
            throw backups.afterFailure(e, context.versionOrZero());
        }
        backups.upgradeEnded();
        log.info("Applied " + survey.plan().steps().size() + " migration(s) in " + elapsed()
                + "; the database is at version " + survey.finalVersion());
        return PendingMigration.of(survey.plan().steps());
    }

    private void apply(Survey survey) throws SQLException {
        database.prepare(history);
        for (HistoryRow row : survey.takeover()) {
            database.inTransaction(() -> history.write(row));
            log.info("Took over the database at version " + row.version() + "; migrations up to there will not run");
        }
        try (Executor executor = new Executor(database, history, context.settings())) {
            for (Step step : survey.plan().steps()) {
                executor.apply(step);
            }
        }
    }

    private List<PendingMigration> upToDate(Survey survey) throws SQLException {
        logNotes(survey);
        // An older release must not call a newer one's upgrade finished.
        if (!survey.plan().databaseIsNewer()) {
            context.backups().upgradeEnded();
        }
        log.info("The database is up to date"
                + (survey.version().isPresent()
                        ? " at version " + survey.version().get()
                        : "") + "; checked in " + elapsed());
        return List.of();
    }

    private static void logNotes(Survey survey) {
        for (String note : survey.plan().notes()) {
            log.info(note);
        }
    }

    private String elapsed() {
        return (System.nanoTime() - startNanos) / 1_000_000 + " ms";
    }
}
