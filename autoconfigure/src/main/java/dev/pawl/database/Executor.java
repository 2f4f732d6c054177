package dev.pawl.database;

import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.Migration;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Settings;
import dev.pawl.migration.State;
import dev.pawl.plan.Step;
import dev.pawl.source.SqlMigration;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;

/** Applies migrations one by one, and turns a failure into an account of where the database stands. */
public final class Executor implements AutoCloseable {

    private static final Log log = LogFactory.getLog(Executor.class);

    private final Database database;
    private final History history;
    private final Settings settings;
    private final String account;
    private final Heartbeat heartbeat = new Heartbeat();

    public Executor(Database database, History history, Settings settings) throws SQLException {
        this.database = database;
        this.history = history;
        this.settings = settings;
        this.account = database.account();
    }

    public void apply(Step step) throws SQLException {
        SqlMigration migration = (SqlMigration) step.migration();
        migration.outline().warnings().forEach(log::warn);
        HistoryRow earlier = step.earlierAttempt();
        if (earlier != null) {
            log.info("Resuming " + migration + ". " + step.progress().done().describe() + ".");
        }
        HistoryRow row = HistoryRow.of(earlier == null ? history.nextOrder() : earlier.order(), migration, account)
                .with(State.PARTIAL, step.progress(), earlier == null ? 0 : earlier.durationMillis());
        long start = System.nanoTime();
        Session session = database.openSession(migration);
        ScriptRun run = new ScriptRun(migration, session, new Segments(database, session, history, row), settings);
        heartbeat.follow(migration, run::current);
        try {
            run.run();
        } catch (SQLException | RuntimeException e) {
            throw explain(migration, run, session, e);
        } catch (Error e) {
            database.discard();
            throw e;
        } finally {
            database.orDiscard(session::close);
        }
        log.info("Applied " + migration + " in " + (System.nanoTime() - start) / 1_000_000 + " ms");
    }

    private MigrationException explain(Migration migration, ScriptRun run, Session session, Exception failure) {
        FailureReport report = new FailureReport(migration, database, session, run.current(), failure);
        try {
            HistoryRow row = run.abandon();
            List<HistoryRow> rows = new ArrayList<>();
            session.shielded(() -> rows.addAll(history.read()));
            return report.standingAt(row, HistoryRow.currentVersion(rows));
        } catch (SQLException | MigrationException e) {
            database.discard();
            return report.withoutConnection();
        }
    }

    @Override
    public void close() {
        heartbeat.close();
    }
}
