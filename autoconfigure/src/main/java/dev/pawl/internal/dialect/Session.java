package dev.pawl.internal.dialect;

import dev.pawl.internal.jdbc.Jdbc;
import dev.pawl.internal.sql.HiddenState;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Syntax;
import dev.pawl.internal.sql.TransactionEffect;
import dev.pawl.schema.SchemaEditor;
import java.sql.SQLException;
import java.util.List;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** The connection as one migration uses it. Closing the session puts back whatever the migration set. */
public abstract class Session {

    private static final Log log = LogFactory.getLog(Session.class);

    public final Database database;
    public final Jdbc jdbc;
    private @Nullable ScriptStatement blamed;

    protected Session(Database database) {
        this.database = database;
        this.jdbc = database.jdbc();
    }

    /** Rules for reading the script from its start, kept in step with what the session really does. */
    public Syntax newSyntax() {
        return database.dialect().newSyntax();
    }

    /** The statement's role, now that the catalog can be asked. */
    public TransactionEffect effectOf(ScriptStatement statement) throws SQLException {
        return statement.effect();
    }

    /** Whether the open transaction is unfit for the statement, and must commit first. */
    public boolean needsNewTransaction(ScriptStatement statement) {
        return false;
    }

    /** Whether the open transaction guards rows, and must not be cut short even in a notransaction file. */
    public boolean needsWholeTransaction() {
        return false;
    }

    /**
     * Begins a transaction: for the script's own BEGIN, for a statement that needs one, or with null, for other work.
     */
    public void begin(@Nullable ScriptStatement first) throws SQLException {
        database.begin();
    }

    /** Sends the statement as it is, and reads every result. */
    public abstract void execute(ScriptStatement statement) throws SQLException;

    /**
     * Sends a statement of the open transaction, which Pawl is free to commit. If the database demands that, the
     * statement has left nothing, and the answer says how to go on.
     */
    public @Nullable ForcedCommit executeOrCut(ScriptStatement statement) throws SQLException {
        execute(statement);
        return null;
    }

    /** What a commit now would take away from the script. */
    public List<TransactionState> transactionState() throws SQLException {
        return List.of();
    }

    /**
     * For one pass over a script that is resumed.
     *
     * @param finished how many of its statements an earlier run has committed
     * @param running whether each later statement is run before the next is asked about
     */
    public HiddenStateReader newHiddenStateReader(long finished, boolean running) throws SQLException {
        return statement -> HiddenState.NONE;
    }

    /** Whether the statement may wait, to be sent in one round trip with others like it. */
    public boolean canBatch(ScriptStatement statement) {
        return false;
    }

    /** Sends what {@link #canBatch} accepted, and blames the one that fails. */
    public void executeBatch(List<ScriptStatement> batch) throws SQLException {
        throw new IllegalStateException("This session accepts no statement for a batch");
    }

    /** Does the work of a {@link TransactionEffect#CALL} in the open transaction, and says whether that transaction has survived. */
    public boolean callKeptTransaction(Jdbc.Action work) throws SQLException {
        work.run();
        return true;
    }

    /** Sees the statements of a text that a Java migration hands to the driver, which may only prepare them. */
    public void observeCode(CodeCall call) throws SQLException {}

    /** Makes the JDBC call by which a Java migration runs those statements. */
    public <T> T runForCode(CodeCall call, Jdbc.Call<T> driver) throws SQLException {
        return driver.call();
    }

    /** Runs a Java migration in the open transaction. */
    public void runInTransaction(Jdbc.Action code) throws SQLException {
        code.run();
    }

    /** Runs a Java migration that has opted out of the transaction. */
    public void runWithoutTransaction(Jdbc.Action code) throws SQLException {
        code.run();
    }

    public SchemaEditor newEditor(StandardEditor.Ddl ddl) {
        return new StandardEditor(database, ddl);
    }

    /** False if it is known that the open transaction would fail the checks that come with a commit. */
    public boolean isFitToCommit() throws SQLException {
        return true;
    }

    /** Whether a commit that has failed so has changed nothing, and may be tried again later. */
    public boolean leavesTransactionOpen(SQLException failedCommit) {
        return false;
    }

    /**
     * Fails if the database cannot read a statement that commits what comes before it. For such a one it would commit
     * nothing, so Pawl must not either.
     */
    public void requireReadable(ScriptStatement statement) throws SQLException {}

    /** The last chance to fail a transaction that holds the script's work. */
    public void beforeCommit() throws SQLException {}

    /** Fails unless the session still holds the migration lock. Runs before each commit. */
    public void requireLock() throws SQLException {
        database.requireLock();
    }

    /** False while the script has set something that must not apply to the history, and lasts for a transaction. */
    public boolean canRecordInTransaction() {
        return true;
    }

    /** Rolls back, and says whether everything in the transaction was undone. */
    public boolean rollback() throws SQLException {
        database.rollback();
        return true;
    }

    /** Releases what a {@link TransactionEffect#LOCK} took. */
    public void unlockTables() throws SQLException {}

    /** Runs Pawl's own statements in the open transaction, out of reach of what the script has set. */
    public abstract void withPoolSettings(Jdbc.Action action) throws SQLException;

    /** Runs a whole transaction that holds nothing of the script's, for settings that cannot change inside one. */
    public void forHistoryAlone(Jdbc.Action transaction) throws SQLException {
        transaction.run();
    }

    /** Whether a transaction here might change tables that no rollback reaches. */
    public boolean hasTablesWithoutTransactions() throws SQLException {
        return false;
    }

    /** What {@link Database#settle} will need if the statement, which runs outside a transaction, is cut off. */
    public abstract String footprint(ScriptStatement statement) throws SQLException;

    /** What became of the statement that has just failed outside a transaction. */
    public Outcome outcomeOfFailure(String footprint) throws SQLException {
        return footprint.equals(Outcome.ALL_OR_NOTHING) ? Outcome.RUN_AGAIN : database.settle(footprint);
    }

    /**
     * Whether the statement, or with null a Java migration, gave way to live traffic at migrations.ddl-lock-timeout.
     */
    public boolean isLockTimeout(@Nullable ScriptStatement statement, SQLException failure) {
        return false;
    }

    /** A cause of the failure that lies in the connection's set-up, as a whole sentence; empty if there is none. */
    public String hintFor(ScriptStatement statement, SQLException failure) {
        return "";
    }

    /** What the script has changed that no rollback reaches and no progress counts, as a sentence; empty if nothing. */
    public String lastingChanges() {
        return "";
    }

    /** Says that the failure about to be thrown is this statement's, and not that of the one last handed over. */
    protected final void blame(ScriptStatement statement) {
        blamed = statement;
    }

    public final @Nullable ScriptStatement blamed() {
        return blamed;
    }

    /** The line that the database points at. */
    public int lineOf(ScriptStatement statement, SQLException failure) {
        return statement.line();
    }

    public abstract void close() throws SQLException;

    /** Passes a server's notice or warning on to the log. */
    protected final void report(@Nullable ScriptStatement statement, boolean warning, @Nullable String message) {
        String text = (statement == null ? "At commit" : "Line " + statement.line()) + ": "
                + database.secretsOf(statement).hideIn(String.valueOf(message));
        if (warning) {
            log.warn(text);
        } else {
            log.info(text);
        }
    }
}
