package dev.pawl.internal.execute;

import dev.pawl.code.JavaMigration;
import dev.pawl.code.MigrationContext;
import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.Outcome;
import dev.pawl.internal.dialect.Session;
import dev.pawl.internal.jdbc.Jdbc;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.source.CodeMigration;
import dev.pawl.internal.sql.Role;
import dev.pawl.internal.sql.Statement;
import dev.pawl.migration.MigrationException;
import dev.pawl.schema.SchemaEditor;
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

    private final GuardedConnection guard;
    private final JdbcClient jdbc;

    CodeRun(CodeMigration migration, Session session, Segments segments, EachCallbacks callbacks) {
        this.migration = migration;
        this.code = migration.code();
        this.session = session;
        this.segments = segments;
        this.callbacks = callbacks;

        this.guard = new GuardedConnection(session, code.transactional());
        this.jdbc = JdbcClient.create(new SingleConnectionDataSource(guard.connection(), true));
    }

    @Override
    public void run() throws SQLException {

        callbacks.before();
        if (!code.transactional()) {
            segments.announce(Position.CODE, Outcome.UNKNOWABLE);
            session.runWithoutTransaction(this::migrateAndEndItsTransaction);
            segments.check();
            segments.completed(Position.CODE);
        } else if (session.database.roleOfCode() == Role.CALL) {
            if (session.canRecordInTransaction()) {
                segments.begin(null);
            } else {
                segments.beginAnnounced(null, Position.CODE);
            }
            segments.call(this::migrate, Position.CODE);
        } else {
            segments.begin(null);
            session.runInTransaction(this::migrate);
            segments.executed(Position.CODE);
        }
        callbacks.after();
        segments.finish(Position.CODE);
    }

    /** The code may have sent a BEGIN of its own, and the history must not be written into that transaction. */
    private void migrateAndEndItsTransaction() throws SQLException {
        Database database = session.database;
        try {
            migrate();
            database.commitIfOpen();
        } catch (SQLException | RuntimeException e) {
            database.orDiscard(database::rollback);
            throw e;
        }
    }

    private void migrate() throws SQLException {
        // Only the history row is left to write if an earlier run got this far.
        if (segments.durable().equals(Position.CODE)) {
            return;
        }
        segments.watch(null);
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
