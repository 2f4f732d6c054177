package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Session;
import dev.pawl.internal.source.Callbacks;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.sql.ObjectKind;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Statements;
import dev.pawl.internal.sql.Verb;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs Flyway's each-migrate callbacks in a migration's own session and transaction, as Flyway does. */
final class EachCallbacks {

    private final Callbacks callbacks;
    private final Session session;
    private final ProgressJournal journal;
    private final boolean aroundCallback;
    private @Nullable SqlMigration script;
    private @Nullable ScriptStatement statement;

    EachCallbacks(Callbacks callbacks, Session session, ProgressJournal journal, boolean aroundCallback) {
        this.aroundCallback = aroundCallback;
        this.callbacks = callbacks;
        this.session = session;
        this.journal = journal;
    }

    /** What beforeMigrate sets is meant for the migrations, and each of those starts from a clean session. */
    void before() throws SQLException {
        run(callbacks.beforeRun(), true);
        run(callbacks.beforeEach(), false);
    }

    void after() throws SQLException {
        run(callbacks.afterEach(), false);
    }

    private void run(List<SqlMigration> scripts, boolean settingsOnly) throws SQLException {
        for (SqlMigration each : scripts) {
            script = each;
            try (Statements statements = each.open(session.database.dialect().newSyntax())) {
                for (statement = statements.next(); statement != null; statement = statements.next()) {
                    if (isDue(statement, settingsOnly)) {
                        run(statement);
                    }
                }
            }
            script = null;
        }
    }

    /** Another callback gets plain settings only, since it may attach or prepare the same names itself. */
    private boolean isDue(ScriptStatement next, boolean settingsOnly) {
        return next.effect().isSetting()
                ? !aroundCallback || (next.main().is(Verb.SET) && !next.main().isAbout(ObjectKind.SCHEMA))
                : next.effect().isWork() && !settingsOnly;
    }

    private void run(ScriptStatement next) throws SQLException {
        switch (next.effect()) {
            case DATA, TRANSACTIONAL -> journal.begin(null);
            case SETTING -> {}
            default -> journal.commit();
        }
        journal.watch(next);
        session.send(next);
    }

    @Nullable
    SqlMigration script() {
        return script;
    }

    @Nullable
    ScriptStatement statement() {
        return statement;
    }
}
