package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Session;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.source.Callbacks;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.sql.ObjectKind;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Statements;
import dev.pawl.internal.sql.Verb;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One try at applying a migration. Each-migrate callbacks run in its session and transaction, as in Flyway. */
abstract class Execution {

    final Migration migration;
    final Session session;
    final ProgressJournal journal;

    /** The migration, or the callback that is running on its behalf. */
    Migration currentScript;

    /** The statement that is running or has failed; null for code, and while a transaction commits. */
    volatile @Nullable ScriptStatement current;

    private final Callbacks callbacks;

    Execution(Migration migration, ProgressJournal journal, Callbacks callbacks) {
        this.migration = migration;
        this.session = journal.session;
        this.journal = journal;
        this.callbacks = callbacks;
        this.currentScript = migration;
    }

    abstract void run() throws SQLException;

    /** After a failure: leaves the history saying how far it got, and returns that row. */
    abstract HistoryRow abandon(Exception failure) throws SQLException;

    /** What beforeMigrate sets is meant for the migrations, and each of those starts from a clean session. */
    final void runCallbacksBefore() throws SQLException {
        runCallbacks(callbacks.beforeRun(), true);
        runCallbacks(callbacks.beforeEach(), false);
    }

    final void runCallbacksAfter() throws SQLException {
        runCallbacks(callbacks.afterEach(), false);
    }

    private void runCallbacks(List<SqlMigration> scripts, boolean settingsOnly) throws SQLException {
        for (SqlMigration script : scripts) {
            currentScript = script;
            try (Statements statements = script.open()) {
                for (ScriptStatement statement : statements) {
                    current = statement;
                    if (isDue(statement, settingsOnly)) {
                        runInCallback(statement);
                    }
                }
            }
            current = null;
            currentScript = migration;
        }
    }

    /** Another callback gets plain settings only, since it may attach or prepare the same names itself. */
    private boolean isDue(ScriptStatement next, boolean settingsOnly) {
        boolean plainSetting = next.main().is(Verb.SET) && !next.main().isAbout(ObjectKind.SCHEMA);
        return next.effect().isSetting()
                ? journal.keepsRow() || plainSetting
                : next.effect().isWork() && !settingsOnly;
    }

    private void runInCallback(ScriptStatement next) throws SQLException {
        switch (next.effect()) {
            case DATA, TRANSACTIONAL -> journal.begin(null);
            case SETTING -> {}
            default -> journal.commit();
        }
        journal.safeguards.history().watch(next);
        session.send(next);
    }
}
