package dev.pawl.database;

import dev.pawl.code.JavaMigration;
import dev.pawl.code.MigrationContext;
import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.Migration;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Position;
import dev.pawl.migration.Settings;
import dev.pawl.schema.SchemaEditor;
import dev.pawl.source.CodeMigration;
import dev.pawl.sql.Role;
import dev.pawl.sql.Statement;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** Runs a Java migration, and is the context that it sees. */
final class CodeRun implements Attempt, MigrationContext {

    private final CodeMigration migration;
    private final JavaMigration code;
    private final Session session;
    private final Segments segments;
    private final EachCallbacks callbacks;
    private final Settings settings;
    private final GuardedConnection guard;
    private final JdbcClient jdbc;

    CodeRun(CodeMigration migration, Session session, Segments segments, EachCallbacks callbacks, Settings settings) {
        this.migration = migration;
        this.code = migration.code();
        this.session = session;
        this.segments = segments;
        this.callbacks = callbacks;
        this.settings = settings;
        this.guard = new GuardedConnection(session, code.transactional());
        this.jdbc = JdbcClient.create(new SingleConnectionDataSource(guard.connection(), true));
    }

    @Override
    public void run() throws SQLException {
        Waiter waiter = new Waiter(settings);
        while (true) {
            try {
                attempt();
                return;
            } catch (SQLException e) {
                boolean again = segments.isOpen() && session.steppedBack(null, e) && segments.rollback();
                if (!again || !waiter.pause("a table that is in use; " + migration + " stepped back")) {
                    throw e;
                }
            }
        }
    }

    private void attempt() throws SQLException {
        callbacks.before();
        if (!code.transactional()) {
            segments.announce(Position.CODE, Outcome.UNKNOWABLE);
            session.runWithoutTransaction(this::migrate);
            segments.check();
            segments.completed(Position.CODE);
        } else if (session.database.roleOfCode() == Role.CALL) {
            segments.begin(null);
            segments.call(this::migrate, Position.CODE);
        } else {
            segments.begin(null);
            migrate();
            segments.executed(Position.CODE);
        }
        callbacks.after();
        segments.finish(Position.CODE);
    }

    private void migrate() throws SQLException {
        // Only the history row is left to write if an earlier run got this far.
        if (segments.durable().equals(Position.CODE)) {
            return;
        }
        guard.open();
        try {
            code.migrate(this);
        } catch (MigrationException e) {
            throw e;
        } catch (Exception | AssertionError | LinkageError e) {
            throw new CodeFailure(code, e);
        } finally {
            guard.close();
        }
    }

    @Override
    public @Nullable Statement current() {
        return callbacks.statement();
    }

    @Override
    public Migration currentScript() {
        return Objects.requireNonNullElse(callbacks.script(), migration);
    }

    @Override
    public HistoryRow abandon(Exception failure) throws SQLException {
        return segments.abandon(Position.CODE, failure);
    }

    @Override
    public Connection connection() {
        return guard.connection();
    }

    @Override
    public JdbcClient jdbc() {
        return jdbc;
    }

    @Override
    public String dialect() {
        return session.database.vendor();
    }

    @Override
    public SchemaEditor schema() {
        return session.newEditor(new Jdbc(guard.connection())::execute);
    }
}
