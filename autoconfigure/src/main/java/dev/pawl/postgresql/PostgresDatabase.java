package dev.pawl.postgresql;

import static java.util.Objects.requireNonNull;

import dev.pawl.database.Catalog;
import dev.pawl.database.Database;
import dev.pawl.database.History;
import dev.pawl.database.HistoryColumns;
import dev.pawl.database.Jdbc;
import dev.pawl.database.Login;
import dev.pawl.database.MigrationLock;
import dev.pawl.database.Outcome;
import dev.pawl.database.Session;
import dev.pawl.migration.Checksum;
import dev.pawl.migration.Migration;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Settings;
import dev.pawl.source.Callbacks;
import dev.pawl.source.SqlMigration;
import dev.pawl.sql.Role;
import dev.pawl.sql.ScriptException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * PostgreSQL. Behind a pooler, the connection stays inside a transaction from lock to unlock, by beginning the next one
 * in the same round trip that ends the last. A pooler in transaction mode then keeps the session, and its lock, with
 * this client, and closes it if the client dies.
 */
public final class PostgresDatabase extends Database implements HistoryColumns {

    /**
     * The last two columns are about the first history of Pawl's on the search path: its schema, and whether it is
     * ours.
     */
    private static final String LOCATE = """
            SELECT current_schema(), pg_backend_pid(), n.nspname,
                   current_schema() = current_user AND pg_get_userbyid(c.relowner) = current_user
            FROM to_regclass(?) found
            LEFT JOIN pg_attribute a ON a.attrelid = found AND a.attname = ?
            LEFT JOIN pg_class c ON c.oid = a.attrelid
            LEFT JOIN pg_namespace n ON n.oid = c.relnamespace""";

    private final Wire wire;
    private final String schema;
    private final boolean behindPooler;
    private final int poolsPrepareThreshold;
    private final boolean conformingStrings;
    private @Nullable SessionState poolsState;
    private @Nullable SessionState scriptsState;
    private @Nullable String poolsLockTimeout;
    private boolean pinned;
    private boolean inTransaction;

    public static Database on(Connection connection, Settings settings) throws SQLException {
        return new PostgresDatabase(connection, settings);
    }

    private PostgresDatabase(Connection connection, Settings settings) throws SQLException {
        super(new Jdbc(connection), settings);
        wire = new Wire(connection);
        poolsPrepareThreshold = wire.driver().getPrepareThreshold();
        conformingStrings = wire.driver().getStandardConformingStrings();
        List<String> found = jdbc.rows(LOCATE, quote(settings.getTable()), History.TELLTALE_COLUMN)
                .get(0);
        // A pooler must answer cancel requests itself, so it gives out process ids of its own.
        behindPooler = Integer.parseInt(found.get(1)) != wire.driver().getBackendPID();
        schema = settings.getSchema() != null
                ? settings.getSchema()
                : locate(found.get(0), found.get(2), found.get(3).startsWith("t"));
    }

    /** A migration may put another schema first on the search path, if only by creating one named like the user. */
    private String locate(String current, String withHistory, boolean behindUsersOwn) throws SQLException {
        if (behindUsersOwn) {
            return withHistory;
        }
        if (current.isEmpty() || !(withHistory.isEmpty() || withHistory.equals(current))) {
            close();
            throw new MigrationException(
                    current.isEmpty()
                            ? "No schema on the connection's search path exists."
                            : "The search path begins with " + current + ", which has no history, and goes on to "
                                    + withHistory + ", which has one.",
                    "set migrations.schema to the schema that this application's history is, or is to be, in.");
        }
        return current;
    }

    @Override
    public List<String> vendorFolders() {
        return List.of("postgresql");
    }

    @Override
    public PostgresSyntax newSyntax() {
        return new PostgresSyntax(conformingStrings);
    }

    @Override
    public String schema() {
        return schema;
    }

    @Override
    public Catalog catalog() {
        return new PostgresCatalog(jdbc, schema);
    }

    /** A query, not to_regclass, whose cache can be stale inside a transaction. */
    @Override
    public boolean hasTable(String name) throws SQLException {
        return jdbc.exists(
                "SELECT 1 FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace"
                        + " WHERE n.nspname = ? AND c.relname = ? AND c.relkind IN ('r', 'p', 'f')",
                schema,
                name);
    }

    @Override
    public MigrationLock newLock() {
        return new AdvisoryLock(
                this,
                Long.parseLong(Checksum.of("pawl:" + qualify(historyTable())).substring(0, 15), 16));
    }

    @Override
    public MigrationLock foreignLock(long key, String name) {
        return new AdvisoryLock(this, key);
    }

    boolean isPinned() {
        return pinned;
    }

    /** Keeps a pooler from handing this session to anyone else. */
    void pin() throws SQLException {
        if (behindPooler) {
            // A named statement would stay on the server for the next client to trip over.
            wire.driver().setPrepareThreshold(0);
            jdbc.execute(pinned ? "COMMIT; BEGIN READ WRITE" : "BEGIN");
            pinned = true;
        }
    }

    void unpin() throws SQLException {
        if (pinned) {
            pinned = false;
            jdbc.execute("COMMIT");
            wire.driver().setPrepareThreshold(poolsPrepareThreshold);
        }
    }

    /** Whether leaving the transaction might cost the session. A URL given for migrating is taken at its word. */
    boolean mayLoseSession() {
        return behindPooler && settings.getUrl() == null;
    }

    @Override
    public List<Problem> obstaclesTo(Migration migration) {
        Optional<Integer> line = migration instanceof SqlMigration script
                ? script.outline().firstLineOf(Role.ALONE)
                : Optional.of(1).filter(first -> !migration.isTransactional());
        return mayLoseSession() && line.isPresent()
                ? List.of(needsDirectConnection(line.get()).in(migration.script()))
                : List.of();
    }

    static ScriptException needsDirectConnection(int line) {
        return new ScriptException(
                line,
                "it runs outside a transaction, and the connection goes through a pooler, which may then"
                        + " give the session and its lock to another client",
                "set migrations.url to a direct connection, or to a pooler in session mode.");
    }

    void outsideTransaction(Jdbc.Action action) throws SQLException {
        boolean wasPinned = pinned;
        unpin();
        try {
            action.run();
        } finally {
            if (wasPinned) {
                pin();
            }
        }
    }

    @Override
    public void prepare(History history) throws SQLException {
        poolsState = new SessionState(jdbc);
        inTransaction(() -> {
            createSchemas();
            history.createIfAbsent();
            if (settings.getSchema() != null) {
                jdbc.execute(
                        "SELECT set_config('search_path', concat_ws(', ', ?::text,"
                                + " nullif(nullif(current_setting('search_path'), ''), '\"\"')), false)",
                        quote(schema));
            }
            poolsLockTimeout = jdbc.string("SHOW lock_timeout");
            limitLockWaits();
        });
        scriptsState = new SessionState(jdbc);
    }

    @Override
    protected void createSchemaIfAbsent(String name) throws SQLException {
        if (!jdbc.exists("SELECT 1 FROM pg_namespace WHERE nspname = ?", name)) {
            jdbc.execute("CREATE SCHEMA " + quote(name));
        }
    }

    @Override
    protected void unprepare() throws SQLException {
        if (poolsState != null) {
            poolsState.restore(true);
        }
    }

    private void limitLockWaits() throws SQLException {
        long millis = Math.min(settings.getDdlLockTimeout().toMillis(), Integer.MAX_VALUE);
        if (millis > 0) {
            jdbc.execute("SET lock_timeout = " + millis);
        }
    }

    /** Runs the action with the pool's lock_timeout in place of migrations.ddl-lock-timeout. */
    void withoutLockTimeout(Jdbc.Action action) throws SQLException {
        if (poolsLockTimeout == null) {
            action.run();
            return;
        }
        jdbc.execute("SELECT set_config('lock_timeout', ?, false)", poolsLockTimeout);
        try {
            action.run();
        } finally {
            orDiscard(this::limitLockWaits);
        }
    }

    void runConcurrently(String sql) throws SQLException {
        if (mayLoseSession()) {
            throw new MigrationException(
                    "An interrupted migration needs " + sql + ", which cannot run through a pooler.",
                    "set migrations.url to a direct connection.");
        }
        outsideTransaction(() -> withoutLockTimeout(() -> jdbc.execute(sql)));
    }

    @Override
    public Session openSession(Migration migration, Callbacks around) throws SQLException {
        return new PostgresSession(this, wire, requireNonNull(scriptsState), settings, migration);
    }

    @Override
    public void begin() throws SQLException {
        begin("BEGIN READ WRITE");
    }

    void begin(String command) throws SQLException {
        inTransaction = true;
        jdbc.execute(pinned ? "COMMIT; " + command : command);
    }

    @Override
    public void commit() throws SQLException {
        jdbc.execute(pinned ? "COMMIT; BEGIN READ WRITE" : "COMMIT");
        inTransaction = false;
    }

    @Override
    public void rollback() throws SQLException {
        jdbc.execute(pinned ? "ROLLBACK; BEGIN READ WRITE" : "ROLLBACK");
        inTransaction = false;
    }

    boolean isInTransaction() {
        return inTransaction;
    }

    @Override
    protected Outcome compareWithCatalog(String footprint) throws SQLException {
        return new PostgresFootprints(this).settle(footprint);
    }

    @Override
    public String reason(SQLException exception) {
        return Wire.reason(exception);
    }

    @Override
    public Map<String, String> clientEnvironment(Login login) throws SQLException {
        return Map.of(
                "PGHOST", login.host(),
                "PGPORT", login.port(),
                "PGDATABASE", jdbc.connection().getCatalog(),
                "PGUSER", login.user(),
                "PGPASSWORD", login.password(),
                "PGSSLMODE", Objects.requireNonNullElse(login.parameter("sslmode"), ""),
                "PGSSLROOTCERT", Objects.requireNonNullElse(login.parameter("sslrootcert"), ""));
    }

    @Override
    public HistoryColumns historyColumns() {
        return this;
    }
}
