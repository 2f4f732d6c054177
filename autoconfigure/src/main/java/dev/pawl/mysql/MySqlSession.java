package dev.pawl.mysql;

import dev.pawl.database.Jdbc;
import dev.pawl.database.Outcome;
import dev.pawl.database.Session;
import dev.pawl.database.StandardEditor;
import dev.pawl.migration.Settings;
import dev.pawl.schema.SchemaEditor;
import dev.pawl.sql.Role;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Syntax;
import dev.pawl.sql.TokenType;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One script's use of a MySQL or MariaDB session. */
final class MySqlSession extends Session {

    private static final int LOCK_WAIT_TIMEOUT = 1205;
    private static final int INCOMPLETE_ROLLBACK = 1196;
    private static final int NO_SUCH_SAVEPOINT = 1305;

    private final MySqlDatabase mysql;
    private final SessionVariables variables;
    private final Leftovers leftovers;
    private final Engines engines;
    private final PreparedDdl prepared;
    private final long ddlLockTimeoutSeconds;
    private MySqlSyntax syntax;
    private boolean touched;
    private boolean ownTimeout;
    private boolean tablesLocked;
    private boolean setsBinaryLog;
    private @Nullable Statement announced;
    private @Nullable Statement nonTransactional;
    private boolean nonTransactionalLeftNothing;

    MySqlSession(MySqlDatabase mysql, SessionVariables variables, Settings settings) {
        super(mysql);
        this.mysql = mysql;
        this.variables = variables;
        this.leftovers = new Leftovers(mysql, variables);
        this.engines = new Engines(jdbc);
        this.prepared = new PreparedDdl(mysql);
        // The server counts in whole seconds.
        this.ddlLockTimeoutSeconds = (settings.getDdlLockTimeout().toMillis() + 999) / 1000;
        this.syntax = mysql.newSyntax();
    }

    @Override
    protected Syntax newSyntax() {
        syntax = mysql.newSyntax();
        return syntax;
    }

    @Override
    protected Role roleOf(Statement statement) throws SQLException {
        nonTransactionalLeftNothing = false;
        Tokens tokens = statement.tokens();
        if (statement.role() == Role.DATA && engines.cannotRollBack(tokens, leftovers::isTemporaryTable)) {
            nonTransactional = statement;
            return Role.ALONE;
        }
        if (statement.role() == Role.SETTING && (Engines.readsLastCount(tokens) || callsStoredFunction(tokens))) {
            return Role.DATA;
        }
        return prepared.ddlOf(statement) != null ? Role.COMMITTING : statement.role();
    }

    @Override
    protected boolean hasTablesWithoutTransactions() throws SQLException {
        return engines.anyCannotRollBack();
    }

    /** A replica that got a history row's later changes but not its insert would stop. */
    @Override
    protected void forHistoryAlone(Jdbc.Action transaction) throws SQLException {
        String scripts = setsBinaryLog ? jdbc.string("SELECT @@SESSION.sql_log_bin + 0 LIMIT 1") : "";
        if (setsBinaryLog) {
            // With autocommit off a transaction may be open, though it holds no work.
            mysql.commit();
            jdbc.execute("SET sql_log_bin = " + variables.valueOf("sql_log_bin"));
        }
        transaction.run();
        if (setsBinaryLog) {
            jdbc.execute("SET sql_log_bin = " + scripts);
        }
    }

    /** Such a function may write, which makes the assignment part of the migration's work. */
    private boolean callsStoredFunction(Tokens tokens) throws SQLException {
        for (int open = tokens.find(1, "("); open > 0; open = tokens.find(open + 1, "(")) {
            if (tokens.type(open - 1) != TokenType.SYMBOL
                    && jdbc.exists(
                            "SELECT 1 FROM information_schema.routines WHERE routine_schema = DATABASE()"
                                    + " AND routine_name = ?",
                            tokens.unquoted(open - 1))) {
                return true;
            }
        }
        return false;
    }

    @Override
    protected void execute(Statement statement) throws SQLException {
        Tokens tokens = statement.tokens();
        Role role = statement.role();
        observe(statement);
        ownTimeout |=
                tokens.is(0, "SET") && (tokens.contains("LOCK_WAIT_TIMEOUT") || tokens.contains("@@LOCK_WAIT_TIMEOUT"));

        if (role != Role.DATA) {
            engines.forget();
        }
        if (mayStepBack(statement)) {
            sendWithShortTimeout(statement);
        } else if (statement.equals(nonTransactional) && !tablesLocked) {
            sendAndWatchForTraces(statement);
        } else {
            send(statement);
        }
        tablesLocked |= role == Role.LOCK;
        setsBinaryLog |= role == Role.OUTSIDE_SETTING && tokens.mentions("SQL_LOG_BIN");
        prepared.afterRunning(statement);
        if (role == Role.CALL
                || (tokens.is(0, "SET") && (tokens.mentions("SQL_MODE") || tokens.mentions("AUTOCOMMIT")))) {
            List<String> modes = jdbc.rows("SELECT @@SESSION.sql_mode, @@SESSION.autocommit + 0 LIMIT 1")
                    .get(0);
            syntax.modes().set(modes.get(0), modes.get(1).equals("1"));
        }
    }

    @Override
    protected void observe(Statement statement) throws SQLException {
        touched |= statement.role() != Role.DATA && statement.role() != Role.COMMITTING;
        leftovers.beforeRunning(statement);
    }

    @Override
    protected SchemaEditor newEditor(StandardEditor.Ddl ddl) {
        return new StandardEditor(mysql, ddl) {
            @Override
            protected String dropIndexCommand(String table, String index) throws SQLException {
                return super.dropIndexCommand(table, index) + " ON " + quote(table);
            }
        };
    }

    private boolean mayStepBack(Statement statement) {
        return (statement.role() == Role.COMMITTING || statement.role() == Role.LOCK || statement.equals(announced))
                && ddlLockTimeoutSeconds > 0
                && !ownTimeout
                && !statement.tokens().contains("NOWAIT")
                && !statement.tokens().contains("WAIT");
    }

    private void sendWithShortTimeout(Statement statement) throws SQLException {
        jdbc.execute("SET SESSION lock_wait_timeout = " + ddlLockTimeoutSeconds);
        try {
            send(statement);
        } finally {
            mysql.orDiscard(
                    () -> jdbc.execute("SET SESSION lock_wait_timeout = " + variables.valueOf("lock_wait_timeout")));
        }
    }

    /** Only a rollback reveals whether a failed statement changed a table that has no transactions. */
    private void sendAndWatchForTraces(Statement statement) throws SQLException {
        mysql.begin();
        try {
            send(statement);
        } catch (SQLException e) {
            nonTransactionalLeftNothing = rollback();
            throw e;
        }
        mysql.commit();
    }

    private void send(Statement statement) throws SQLException {
        try (java.sql.Statement sender = jdbc.connection().createStatement()) {
            sender.setEscapeProcessing(false);
            boolean rows = sender.execute(inUtf8(statement));
            while (rows || sender.getUpdateCount() != -1) {
                rows = sender.getMoreResults();
            }
            for (SQLWarning warning = sender.getWarnings(); warning != null; warning = warning.getNextWarning()) {
                report(statement, true, String.valueOf(warning.getMessage()));
            }
        }
    }

    /** Pawl has decoded the file and the driver sends UTF-8, whatever a dump says about its own bytes. */
    private static String inUtf8(Statement statement) {
        Tokens tokens = statement.tokens();
        boolean changesEncoding = tokens.is(0, "SET")
                && Assignment.in(tokens).stream()
                        .anyMatch(each ->
                                !each.global() && each.name().matches("names|character|charset|character_set_client"));
        return changesEncoding ? statement.sql() + "\n, SESSION character_set_client = utf8mb4" : statement.sql();
    }

    /** A commit or rollback takes the savepoint with it. */
    @Override
    protected boolean survives(Jdbc.Action work) throws SQLException {
        jdbc.execute("SAVEPOINT pawl_call");
        work.run();
        // MariaDB's driver logs every error, so spare it the common one.
        if (mysql.isMariaDb() && jdbc.string("SELECT @@in_transaction LIMIT 1").equals("0")) {
            return false;
        }
        try {
            jdbc.execute("RELEASE SAVEPOINT pawl_call");
            return true;
        } catch (SQLException e) {
            if (e.getErrorCode() != NO_SUCH_SAVEPOINT) {
                throw e;
            }
            return false;
        }
    }

    @Override
    protected boolean rollback() throws SQLException {
        jdbc.execute("ROLLBACK AND NO CHAIN NO RELEASE");
        return jdbc.rows("SHOW WARNINGS").stream()
                .noneMatch(row -> Integer.parseInt(row.get(1)) == INCOMPLETE_ROLLBACK);
    }

    @Override
    protected void unlockTables() throws SQLException {
        jdbc.execute("UNLOCK TABLES");
        tablesLocked = false;
    }

    @Override
    protected void shielded(Jdbc.Action action) throws SQLException {
        asPool(() -> {
            action.run();
            return true;
        });
    }

    private <T> T asPool(Jdbc.Call<T> call) throws SQLException {
        return touched ? variables.asPool(call) : call.call();
    }

    @Override
    protected String footprint(Statement statement) throws SQLException {
        Tokens ddl = prepared.ddlOf(statement);
        if (ddl == null) {
            return Outcome.UNKNOWABLE;
        }
        announced = statement;
        String current = touched ? jdbc.string("SELECT DATABASE() LIMIT 1") : mysql.schema();
        return asPool(() -> new MySqlFootprints(mysql).of(ddl, current));
    }

    @Override
    protected Outcome outcomeOfFailure(String footprint) throws SQLException {
        return asPool(() -> nonTransactionalLeftNothing || new MySqlFootprints(mysql).isUnchanged(footprint)
                ? Outcome.RUN_AGAIN
                : super.outcomeOfFailure(footprint));
    }

    @Override
    protected boolean steppedBack(@Nullable Statement statement, SQLException failure) {
        return statement != null && failure.getErrorCode() == LOCK_WAIT_TIMEOUT && mayStepBack(statement);
    }

    @Override
    protected void close() throws SQLException {
        if (touched) {
            variables.restore();
        } else {
            variables.restoreUserVariables();
        }
        leftovers.remove();
        mysql.use(mysql.schema());
    }
}
