package dev.pawl.database;

import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Secrets;
import dev.pawl.migration.Settings;
import dev.pawl.source.SqlMigration;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Syntax;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/**
 * One connection to one kind of database. JDBC's autocommit stays on throughout and transactions are begun in SQL,
 * which is the only way that works alike in every driver.
 */
public abstract class Database implements AutoCloseable {

    protected final Jdbc jdbc;
    protected final Settings settings;
    private final boolean poolsAutoCommit;
    private boolean discarded;

    protected Database(Jdbc jdbc, Settings settings) throws SQLException {
        this.jdbc = jdbc;
        this.settings = settings;
        this.poolsAutoCommit = jdbc.connection().getAutoCommit();
        if (!poolsAutoCommit) {
            jdbc.connection().setAutoCommit(true);
        }
    }

    public final Jdbc jdbc() {
        return jdbc;
    }

    /** The names of the vendor folders that count here; the first is the database's own name. */
    public abstract List<String> vendorFolders();

    public final String vendor() {
        return vendorFolders().get(0);
    }

    /** The rules for reading one script in a session as the pool sets it up. */
    public abstract Syntax newSyntax();

    /** The schema of the history table, which need not exist yet. */
    public abstract String schema();

    /** The tables in that schema, without those that belong to the database itself or to an extension. */
    public abstract List<String> tables() throws SQLException;

    public abstract boolean hasTable(String name) throws SQLException;

    public abstract HistoryColumns historyColumns();

    public abstract MigrationLock newLock() throws SQLException;

    /** Readies the database for a run that is about to change it. */
    public abstract void prepare(History history) throws SQLException;

    public abstract Session openSession(SqlMigration migration) throws SQLException;

    /** What would keep a well-formed script from running over this connection. */
    public List<Problem> obstaclesTo(SqlMigration migration) {
        return List.of();
    }

    /** The variables by which the database's own client programs find it. */
    public Map<String, String> clientEnvironment(Login login) throws SQLException {
        return Map.of();
    }

    /** Decides from the catalog what became of a statement, and clears away what an unfinished one left. */
    public final Outcome settle(String footprint) throws SQLException {
        return switch (footprint) {
            case Outcome.REPEATABLE -> Outcome.RUN_AGAIN;
            case Outcome.ALL_OR_NOTHING, Outcome.UNKNOWABLE -> Outcome.UNKNOWN;
            default -> compareWithCatalog(footprint);
        };
    }

    protected Outcome compareWithCatalog(String footprint) throws SQLException {
        return Outcome.UNKNOWN;
    }

    /** The database's own words, without the driver's additions. */
    public abstract String reason(SQLException exception);

    /** What must not be shown of the database's answer to a statement. */
    public final Secrets secretsOf(@Nullable Statement statement) {
        Secrets placeholders = new Secrets(settings.getPlaceholders().values());
        return statement == null ? placeholders : placeholders.andPasswordsIn(statement.sql());
    }

    /** Who is migrating: the database account, or where there is none, the operating system's. */
    public final String account() throws SQLException {
        String user = jdbc.connection().getMetaData().getUserName();
        return user == null || user.isEmpty() ? System.getProperty("user.name", "") : user;
    }

    public String quote(String identifier) {
        return '"' + identifier.replace("\"", "\"\"") + '"';
    }

    /** A table of {@link #schema()}, named so that no setting of the session can redirect it. */
    public final String qualify(String table) {
        return quote(schema()) + "." + quote(table);
    }

    public abstract void begin() throws SQLException;

    public void commit() throws SQLException {
        jdbc.execute("COMMIT");
    }

    public void rollback() throws SQLException {
        jdbc.execute("ROLLBACK");
    }

    public final void inTransaction(Jdbc.Action work) throws SQLException {
        begin();
        try {
            work.run();
            commit();
        } catch (SQLException | RuntimeException e) {
            try {
                rollback();
            } catch (SQLException lost) {
                discard();
            }
            throw e;
        }
    }

    /** Ends a connection that cannot be put back as it was, and with it any transaction and lock that it holds. */
    public final void discard() {
        discarded = true;
        try {
            abort();
            // A pool drops a connection only when it sees a call on it fail.
            jdbc.execute("SELECT 1");
        } catch (SQLException expected) {
            // It is closed.
        }
    }

    public final boolean isDiscarded() {
        return discarded;
    }

    protected void abort() throws SQLException {
        jdbc.connection().abort(Runnable::run);
    }

    /** Undoes what {@link #prepare} did to the connection. Runs while the lock is still held. */
    protected abstract void unprepare() throws SQLException;

    /** Runs the work under the migration lock. */
    public final <T> T locked(Jdbc.Call<T> work) throws SQLException {
        MigrationLock lock = newLock();
        try {
            lock.acquire(settings);
        } catch (SQLException e) {
            // The lock may have been granted all the same.
            discard();
            throw e;
        }
        try {
            return work.call();
        } finally {
            orDiscard(this::unprepare);
            orDiscard(lock::close);
        }
    }

    /** For cleaning up, where a failure must neither hide the run's outcome nor leave the pool a dirty connection. */
    public final void orDiscard(Jdbc.Action cleanUp) {
        try {
            cleanUp.run();
        } catch (SQLException | MigrationException e) {
            if (!discarded) {
                LogFactory.getLog(Database.class)
                        .warn("Closing the connection, which could not be cleaned up: "
                                + secretsOf(null).hideIn(String.valueOf(e.getMessage())));
            }
            discard();
        }
    }

    @Override
    public final void close() throws SQLException {
        if (!poolsAutoCommit && !discarded) {
            orDiscard(() -> jdbc.connection().setAutoCommit(false));
        }
    }
}
