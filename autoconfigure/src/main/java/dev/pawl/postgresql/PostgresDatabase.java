package dev.pawl.postgresql;

import static java.util.Objects.requireNonNull;

import dev.pawl.database.Catalog;
import dev.pawl.database.Connector;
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
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.jdbc.AutoSave;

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

    private static final String MARKED_HISTORY = """
            SELECT nspname FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
            WHERE relname = ? AND obj_description(c.oid, 'pg_class') = ? || current_setting('search_path')""";

    private static final String MARK_HISTORY = """
            SELECT format('COMMENT ON TABLE %s IS %L', oid::regclass, ?::text) FROM pg_class
            WHERE oid = to_regclass(?) AND pg_has_role(relowner, 'USAGE')""";

    /** BEGIN READ WRITE fails on a standby, and would leave the session outside any transaction. */
    private static final String STAY_PINNED = "; BEGIN; SET TRANSACTION READ WRITE";

    private final Wire wire;
    private final String schema;
    private final boolean behindProxy;
    private final Connector connector;
    private final AutoSave poolsAutosave;
    private final int poolsPrepareThreshold;
    private final boolean conformingStrings;
    private @Nullable SessionState poolsState;
    private @Nullable SessionState scriptsState;
    private @Nullable SessionDefaults defaults;
    private @Nullable Boolean behindPooler;
    private long poolsLockTimeout;
    private boolean pinned;
    private boolean inTransaction;

    public static Database on(Connection connection, Settings settings, Connector connector) throws SQLException {
        return new PostgresDatabase(connection, settings, connector);
    }

    private PostgresDatabase(Connection connection, Settings settings, Connector connector) throws SQLException {
        super(new Jdbc(connection), settings);
        this.connector = connector;
        wire = new Wire(connection);
        poolsAutosave = wire.driver().getAutosave();
        poolsPrepareThreshold = wire.driver().getPrepareThreshold();
        conformingStrings = wire.hasConformingStrings();
        List<String> found = jdbc.rows(LOCATE, quote(settings.getTable()), History.TELLTALE_COLUMN)
                .get(0);
        // Whatever answers cancel requests itself gives out process ids of its own.
        behindProxy = Integer.parseInt(found.get(1)) != wire.driver().getBackendPID();
        schema = settings.getSchema() != null
                ? settings.getSchema()
                : locate(found.get(0), found.get(2), found.get(3).startsWith("t"));
        // The driver's savepoints would release Pawl's and the script's, and fail once a transaction has ended.
        wire.driver().setAutosave(AutoSave.NEVER);
    }

    /** A migration may put another schema first on the search path, if only by creating one named like the user. */
    private String locate(String current, String withHistory, boolean behindUsersOwn) throws SQLException {
        if (behindUsersOwn || (!current.isEmpty() && withHistory.equals(current))) {
            return withHistory;
        }
        List<String> marked = jdbc.strings(MARKED_HISTORY, settings.getTable(), SessionDefaults.HISTORY_COMMENT);
        if (marked.size() == 1) {
            return marked.get(0);
        }
        if (current.isEmpty() || !withHistory.isEmpty()) {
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
        if (behindProxy) {
            // A named statement would stay on the server for the next client to trip over.
            wire.driver().setPrepareThreshold(0);
            jdbc.execute(pinned ? "COMMIT" + STAY_PINNED : "BEGIN");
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
    private boolean mayLoseSession() {
        if (behindPooler == null) {
            behindPooler = behindProxy && settings.getUrl() == null && PoolerProbe.mayShareSessions(connector);
        }
        return behindPooler;
    }

    /** For a statement on that line that is to run outside a transaction. */
    void requireOwnSession(int line) {
        if (mayLoseSession()) {
            throw needsDirectConnection(line);
        }
    }

    @Override
    public List<Problem> obstaclesTo(Migration migration) {
        Optional<Integer> line = migration instanceof SqlMigration script
                ? script.outline().firstLineOf(Role.ALONE)
                : Optional.of(1).filter(first -> !migration.isTransactional());
        return line.isPresent() && mayLoseSession()
                ? List.of(needsDirectConnection(line.get()).in(migration.script()))
                : List.of();
    }

    private static ScriptException needsDirectConnection(int line) {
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
        wire.tryPipeline();
        poolsState = new SessionState(jdbc);
        defaults = new SessionDefaults(jdbc, poolsState);
        inTransaction(() -> {
            createSchemas();
            history.createIfAbsent();
            putSchemaFirst();
            limitLockWaits();
        });
        scriptsState = new SessionState(jdbc);
    }

    private void putSchemaFirst() throws SQLException {
        if (settings.getSchema() != null) {
            jdbc.execute(
                    "SELECT set_config('search_path', concat_ws(', ', ?::text,"
                            + " nullif(nullif(current_setting('search_path'), ''), '\"\"')), false)",
                    quote(schema));
        }
    }

    /** Lets the next start find the history, if a migration has sent new sessions to another schema. */
    void markHistory() throws SQLException {
        String path = settings.getSchema() == null ? requireNonNull(defaults).newSearchPath() : null;
        if (path != null) {
            for (String command :
                    jdbc.strings(MARK_HISTORY, SessionDefaults.HISTORY_COMMENT + path, qualify(historyTable()))) {
                jdbc.execute(command);
            }
        }
    }

    /** Between two files. */
    void followDefaults() throws SQLException {
        Set<String> changed = requireNonNull(defaults).follow();
        if (changed.contains("search_path")) {
            inTransaction(this::markHistory);
            putSchemaFirst();
        }
        if (changed.contains("lock_timeout")) {
            limitLockWaits();
        }
        if (!changed.isEmpty()) {
            scriptsState = new SessionState(jdbc);
        }
    }

    LockTimeout newLockTimeout() {
        return new LockTimeout(jdbc, settings, poolsLockTimeout);
    }

    /** A Java migration may count on the driver to carry its transaction past an error. */
    <T> T withPoolsAutosave(Jdbc.Call<T> call) throws SQLException {
        PGConnection driver = wire.driver();
        driver.setAutosave(poolsAutosave);
        try {
            return call.call();
        } finally {
            driver.setAutosave(AutoSave.NEVER);
        }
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
        poolsLockTimeout = Long.parseLong(
                jdbc.string("SELECT (extract(epoch FROM current_setting('lock_timeout')::interval) * 1000)::bigint"));
        if (!LockTimeout.briefIn(settings).isEmpty()) {
            setLockTimeout(LockTimeout.briefIn(settings));
        }
    }

    private void setLockTimeout(String value) throws SQLException {
        jdbc.execute("SET lock_timeout = '" + value + "'");
    }

    /** Runs the action with the pool's lock_timeout in place of the one that is in force. */
    void withoutLockTimeout(Jdbc.Action action) throws SQLException {
        if (scriptsState == null) {
            action.run();
            return;
        }
        String before = jdbc.string("SHOW lock_timeout");
        setLockTimeout(poolsLockTimeout + "ms");
        try {
            action.run();
        } catch (SQLException | RuntimeException e) {
            if (pinned) {
                rollback();
            }
            throw e;
        } finally {
            orDiscard(() -> setLockTimeout(before));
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
        if (pinned) {
            // Within a transaction BEGIN only sets its options, and if they are wrong the session stays pinned.
            jdbc.execute("COMMIT; BEGIN");
        }
        if (!pinned || !command.equals("BEGIN")) {
            jdbc.execute(command);
        }
    }

    @Override
    public void commit() throws SQLException {
        jdbc.execute(pinned ? "COMMIT" + STAY_PINNED : "COMMIT");
        inTransaction = false;
    }

    @Override
    public void rollback() throws SQLException {
        jdbc.execute(pinned ? "ROLLBACK" + STAY_PINNED : "ROLLBACK");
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

    @Override
    public void close() throws SQLException {
        if (poolsAutosave != AutoSave.NEVER) {
            orDiscard(() -> wire.driver().setAutosave(poolsAutosave));
        }
        super.close();
    }
}
