package dev.pawl.database;

import dev.pawl.source.Callbacks;
import dev.pawl.source.SqlMigration;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Statements;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs Flyway's each-migrate callbacks in a migration's own session and transaction, as Flyway does. */
final class EachCallbacks {

    private final Callbacks callbacks;
    private final Session session;
    private final Segments segments;
    private @Nullable SqlMigration script;
    private @Nullable Statement statement;

    EachCallbacks(Callbacks callbacks, Session session, Segments segments) {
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
                    if (statement.role().isSetting() || (statement.role().isWork() && !settingsOnly)) {
                        run(statement);
                    }
                }
            }
            script = null;
        }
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
