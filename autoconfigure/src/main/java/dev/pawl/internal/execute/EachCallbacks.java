package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Session;
import dev.pawl.internal.source.Callbacks;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.sql.Statement;
import dev.pawl.internal.sql.Statements;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs Flyway's each-migrate callbacks in a migration's own session and transaction, as Flyway does. */
final class EachCallbacks {

    private final Callbacks callbacks;
    private final Session session;
    private final Segments segments;
    private final boolean aroundCallback;
    private @Nullable SqlMigration script;
    private @Nullable Statement statement;

    EachCallbacks(Callbacks callbacks, Session session, Segments segments, boolean aroundCallback) {
        this.aroundCallback = aroundCallback;
        this.callbacks = callbacks;
        this.session = session;
        this.segments = segments;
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
            try (Statements statements = each.open(session.database.newSyntax())) {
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
    private boolean isDue(Statement next, boolean settingsOnly) {
        return next.role().isSetting()
                ? !aroundCallback || next.tokens().isAny(0, "SET", "RESET", "PRAGMA")
                : next.role().isWork() && !settingsOnly;
    }

    private void run(Statement next) throws SQLException {
        switch (next.role()) {
            case DATA, TRANSACTIONAL -> segments.begin(null);
            case SETTING -> {}
            default -> segments.commit();
        }
        segments.watch(next);
        session.execute(next);
    }

    @Nullable
    SqlMigration script() {
        return script;
    }

    @Nullable
    Statement statement() {
        return statement;
    }
}
