package dev.pawl.postgresql;

import static java.util.Objects.requireNonNull;

import dev.pawl.database.Jdbc;
import dev.pawl.database.Session;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Migration;
import dev.pawl.migration.Settings;
import dev.pawl.sql.Role;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Syntax;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One script's use of a PostgreSQL session. */
final class PostgresSession extends Session {

    /** A statement may end in a line comment. */
    private static final String SEPARATOR = "\n;";

    private static final String LOCK_NOT_AVAILABLE = "55P03";

    private static final Map<String, Role> ROLE_BY_SQL_STATE = Map.of(
            "25001", Role.ALONE, // cannot run inside a transaction block
            "2D000", Role.ALONE, // ends transactions
            "55P04", Role.AFTER_COMMIT, // uses a new enum value
            "55006", Role.AFTER_COMMIT); // its table has pending trigger events

    private final PostgresDatabase postgres;
    private final Wire wire;
    private final SessionState baseline;

    private final boolean transactional;
    private final long ddlLockTimeoutMillis;

    private PostgresSyntax syntax;
    private boolean ownTimeout;
    private long lastSent;
    private int codePointsBeforeFailed;
    /** Whether the session may differ from the baseline. Finding out how costs more than a small migration does. */
    private boolean touched;

    PostgresSession(
            PostgresDatabase postgres, Wire wire, SessionState baseline, Settings settings, Migration migration) {
        super(postgres);
        this.postgres = postgres;
        this.wire = wire;
        this.baseline = baseline;

        this.transactional = migration.isTransactional();
        this.ddlLockTimeoutMillis = settings.getDdlLockTimeout().toMillis();
        this.syntax = postgres.newSyntax();
        this.touched = baseline.hasRoutines() || migration.kind() == Kind.JAVA;
    }

    @Override
    protected Syntax newSyntax() {
        syntax = postgres.newSyntax();
        return syntax;
    }

    @Override
    protected Role roleOf(Statement statement) throws SQLException {
        Tokens tokens = statement.tokens();
        if (tokens.is(0, "CALL")) {
            String body = jdbc.string(
                    "SELECT string_agg(prosrc, ';') FROM pg_proc WHERE prokind = 'p' AND lower(proname) = lower(?)",
                    tokens.simpleName(1));
            return !transactional || PostgresRoles.endsTransactions(body) ? Role.ALONE : statement.role();
        }
        return statement.role();
    }

    @Override
    protected void begin(@Nullable Statement first) throws SQLException {
        // The history row is written in this transaction, so it cannot be read-only.
        boolean ownOptions =
                first != null && first.role() == Role.BEGIN && !first.tokens().contains("READ", "ONLY");
        postgres.begin(ownOptions ? requireNonNull(first).sql() : "BEGIN");
    }

    @Override
    protected void observe(Statement statement) throws SQLException {
        Tokens tokens = statement.tokens();
        codePointsBeforeFailed = 0;
        if (PostgresRoles.isPlain(tokens)) {
            return;
        }
        touched = true;
        baseline.noteRoutinesIn(tokens);
        baseline.customSettings().noteThoseIn(tokens);
        ownTimeout |= tokens.isAny(0, "SET", "RESET", "SELECT", "DO") && tokens.mentions("LOCK_TIMEOUT");
    }

    @Override
    protected void runWithoutTransaction(Jdbc.Action code) throws SQLException {
        postgres.outsideTransaction(() -> postgres.withoutLockTimeout(code));
    }

    @Override
    protected void execute(Statement statement) throws SQLException {
        Tokens tokens = statement.tokens();
        if (statement.number() <= lastSent && tokens.is(0, "PREPARE") && isPrepared(tokens.unquoted(1))) {
            // It has outlived the rollback of a segment that now runs again.
            return;
        }
        observe(statement);
        if (tokens.isAny(0, "RESET", "DISCARD") && tokens.is(1, "ALL")) {
            // For psql these go back to how the session began. Here they would also undo the pool's set-up.
            baseline.restore(tokens.is(0, "DISCARD"));
            ownTimeout = false;
        } else if (postgres.isInTransaction() || statement.role().isSetting()) {
            send(statement);
        } else {
            postgres.outsideTransaction(() -> sendAlone(statement));
        }
        int name = tokens.skip(1, "SESSION");
        if (tokens.is(0, "RESET")
                || (tokens.is(0, "SET") && tokens.is(tokens.size() - 1, "DEFAULT") && !tokens.is(1, "LOCAL"))) {
            baseline.restoreOne(tokens.qualifiedName(name).toLowerCase(Locale.ROOT));
            ownTimeout &= !tokens.is(name, "LOCK_TIMEOUT");
        }
        lastSent = Math.max(lastSent, statement.number());
        syntax.setConformingStrings(wire.driver().getStandardConformingStrings());
    }

    @Override
    protected boolean canBatch(Statement statement) {
        Tokens tokens = statement.tokens();
        return statement.role() == Role.DATA
                && tokens.isAny(0, "INSERT", "UPDATE", "DELETE")
                && PostgresRoles.isPlain(tokens)
                && !tokens.mentions("RETURNING");
    }

    /** The server parses the whole text before it runs any of it, so a syntax error is placed by its position. */
    @Override
    protected void executeBatch(List<Statement> batch, Consumer<Statement> failed) throws SQLException {
        StringBuilder sql = new StringBuilder();
        for (Statement statement : batch) {
            sql.append(statement.sql()).append(SEPARATOR);
        }
        Supplier<Statement> running = () -> batch.get(Math.min(wire.completed(), batch.size() - 1));
        try {
            wire.send(sql.toString(), notice -> report(running.get(), Wire.isWarning(notice), notice.getMessage()));
        } catch (SQLException e) {
            failed.accept(running.get());
            int before = 0;
            for (int i = 0; i < batch.size() && before < Wire.position(e); i++) {
                failed.accept(batch.get(i));
                codePointsBeforeFailed = before;
                before += (int) batch.get(i).sql().codePoints().count() + SEPARATOR.length();
            }
            throw e;
        }
    }

    private boolean isPrepared(String name) throws SQLException {
        return jdbc.exists("SELECT 1 FROM pg_prepared_statements WHERE lower(name) = lower(?)", name);
    }

    private void sendAlone(Statement statement) throws SQLException {
        if (ownTimeout || mayStepBack(statement.tokens())) {
            send(statement);
            return;
        }
        postgres.withoutLockTimeout(() -> send(statement));
        new PostgresFootprints(postgres)
                .invalidIndexOf(statement.tokens())
                .ifPresent(index -> report(statement, true, "index " + index + " exists but is invalid; REINDEX it"));
    }

    /** Concurrent work blocks nobody, and stored code that commits could not be run again. */
    private static boolean mayStepBack(Tokens alone) {
        return !PostgresRoles.isConcurrent(alone) && !alone.isAny(0, "CALL", "DO");
    }

    private void send(Statement statement) throws SQLException {
        Consumer<SQLWarning> notices =
                notice -> report(statement, Wire.isWarning(notice), String.valueOf(notice.getMessage()));
        Statement.Rows rows = statement.rows();
        if (rows != null) {
            wire.copyIn(statement.sql(), rows, notices);
        } else if (statement.tokens().is(0, "COPY") && statement.tokens().contains("TO", "STDOUT")) {
            wire.copyOut(statement.sql());
        } else {
            wire.send(statement.sql(), notices);
        }
    }

    /** Deferred triggers must fire under the script's own settings, before the shield goes up. */
    @Override
    protected void beforeCommit() throws SQLException {
        wire.send("SET CONSTRAINTS ALL IMMEDIATE", notice -> report(null, Wire.isWarning(notice), notice.getMessage()));
    }

    @Override
    protected void shielded(Jdbc.Action action) throws SQLException {
        if (!postgres.isInTransaction()) {
            // Behind a pooler, a setting that failed has left the pinning transaction aborted; COMMIT ends that too.
            postgres.inTransaction(() -> shielded(action));
            return;
        }
        if (touched) {
            jdbc.execute(baseline.shield());
        }
        action.run();
    }

    @Override
    protected String footprint(Statement statement) throws SQLException {
        if (postgres.mayLoseSession()) {
            throw PostgresDatabase.needsDirectConnection(statement.line());
        }
        return new PostgresFootprints(postgres).of(statement.tokens());
    }

    @Override
    protected boolean steppedBack(@Nullable Statement statement, SQLException failure) {
        boolean ownRules = statement != null
                && (PostgresRoles.isConcurrent(statement.tokens())
                        || statement.tokens().mentions("NOWAIT"));
        return LOCK_NOT_AVAILABLE.equals(failure.getSQLState()) && ddlLockTimeoutMillis > 0 && !ownTimeout && !ownRules;
    }

    @Override
    protected @Nullable Role roleAfter(SQLException failure) {
        return ROLE_BY_SQL_STATE.get(String.valueOf(failure.getSQLState()));
    }

    @Override
    protected int lineOf(Statement statement, SQLException failure) {
        return Wire.lineOf(statement, failure, codePointsBeforeFailed);
    }

    @Override
    protected void close() throws SQLException {
        if (touched) {
            baseline.restore(true);
        } else {
            jdbc.execute("DISCARD SEQUENCES");
        }
    }
}
