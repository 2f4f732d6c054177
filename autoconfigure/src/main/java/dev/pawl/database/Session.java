package dev.pawl.database;

import dev.pawl.schema.SchemaEditor;
import dev.pawl.sql.HiddenState;
import dev.pawl.sql.Role;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Syntax;
import java.sql.SQLException;
import java.util.List;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;

/** The connection as one migration uses it. Closing the session puts back whatever the migration set. */
public abstract class Session {

    private static final Log log = LogFactory.getLog(Session.class);

    protected final Database database;
    protected final Jdbc jdbc;
    private @Nullable Statement blamed;

    protected Session(Database database) {
        this.database = database;
        this.jdbc = database.jdbc();
    }

    /** Rules for reading the script from its start, kept in step with what the session really does. */
    protected Syntax newSyntax() {
        return database.newSyntax();
    }

    /** The statement's role, now that the catalog can be asked. */
    protected Role roleOf(Statement statement) throws SQLException {
        return statement.role();
    }

    /** Whether the open transaction is unfit for the statement, and must commit first. */
    protected boolean needsNewTransaction(Statement statement) {
        return false;
    }

    /** Whether the open transaction guards rows, and must not be cut short even in a notransaction file. */
    protected boolean needsWholeTransaction() {
        return false;
    }

    /**
     * Begins a transaction: for the script's own BEGIN, for a statement that needs one, or with null, for other work.
     */
    protected void begin(@Nullable Statement first) throws SQLException {
        database.begin();
    }

    /** Sends the statement as it is, and reads every result. */
    protected abstract void execute(Statement statement) throws SQLException;

    /**
     * Sends a statement of the open transaction, which Pawl is free to commit. If the database demands that, the
     * statement has left nothing, and the answer says how to go on.
     */
    protected @Nullable Cut executeOrCut(Statement statement) throws SQLException {
        execute(statement);
        return null;
    }

    /** What a commit now would take away from the script. */
    protected List<TransactionState> transactionState() throws SQLException {
        return List.of();
    }

    /**
     * For one pass over a script that is resumed.
     *
     * @param finished how many of its statements an earlier run has committed
     * @param running whether each later statement is run before the next is asked about
     */
    protected StateBehind newStateBehind(long finished, boolean running) throws SQLException {
        return statement -> HiddenState.NONE;
    }

    /** Whether the statement may wait, to be sent in one round trip with others like it. */
    protected boolean canBatch(Statement statement) {
        return false;
    }

    /** Sends what {@link #canBatch} accepted, and blames the one that fails. */
    protected void executeBatch(List<Statement> batch) throws SQLException {
        throw new IllegalStateException("This session accepts no statement for a batch");
    }

    /** Does the work of a {@link Role#CALL} in the open transaction, and says whether that transaction has survived. */
    protected boolean survives(Jdbc.Action work) throws SQLException {
        work.run();
        return true;
    }

    /** Sees the statements of a text that a Java migration hands to the driver, which may only prepare them. */
    protected void observeCode(CodeCall call) throws SQLException {}

    /** Makes the JDBC call by which a Java migration runs those statements. */
    protected <T> T runForCode(CodeCall call, Jdbc.Call<T> driver) throws SQLException {
        return driver.call();
    }

    /** Runs a Java migration in the open transaction. */
    protected void runInTransaction(Jdbc.Action code) throws SQLException {
        code.run();
    }

    /** Runs a Java migration that has opted out of the transaction. */
    protected void runWithoutTransaction(Jdbc.Action code) throws SQLException {
        code.run();
    }

    protected SchemaEditor newEditor(StandardEditor.Ddl ddl) {
        return new StandardEditor(database, ddl);
    }

    /** False if it is known that the open transaction would fail the checks that come with a commit. */
    protected boolean isFitToCommit() throws SQLException {
        return true;
    }

    /** Whether a commit that has failed so has changed nothing, and may be tried again later. */
    protected boolean leavesTransactionOpen(SQLException failedCommit) {
        return false;
    }

    /**
     * Fails if the database cannot read a statement that commits what comes before it. For such a one it would commit
     * nothing, so Pawl must not either.
     */
    protected void requireReadable(Statement statement) throws SQLException {}

    /** The last chance to fail a transaction that holds the script's work. */
    protected void beforeCommit() throws SQLException {}

    /** Fails unless the session still holds the migration lock. Runs before each commit. */
    protected void requireLock() throws SQLException {
        database.requireLock();
    }

    /** False while the script has set something that must not apply to the history, and lasts for a transaction. */
    protected boolean canRecordInTransaction() {
        return true;
    }

    /** Rolls back, and says whether everything in the transaction was undone. */
    protected boolean rollback() throws SQLException {
        database.rollback();
        return true;
    }

    /** Releases what a {@link Role#LOCK} took. */
    protected void unlockTables() throws SQLException {}

    /** Runs Pawl's own statements in the open transaction, out of reach of what the script has set. */
    protected abstract void shielded(Jdbc.Action action) throws SQLException;

    /** Runs a whole transaction that holds nothing of the script's, for settings that cannot change inside one. */
    protected void forHistoryAlone(Jdbc.Action transaction) throws SQLException {
        transaction.run();
    }

    /** Whether a transaction here might change tables that no rollback reaches. */
    protected boolean hasTablesWithoutTransactions() throws SQLException {
        return false;
    }

    /** What {@link Database#settle} will need if the statement, which runs outside a transaction, is cut off. */
    protected abstract String footprint(Statement statement) throws SQLException;

    /** What became of the statement that has just failed outside a transaction. */
    protected Outcome outcomeOfFailure(String footprint) throws SQLException {
        return footprint.equals(Outcome.ALL_OR_NOTHING) ? Outcome.RUN_AGAIN : database.settle(footprint);
    }

    /**
     * Whether the statement, or with null a Java migration, gave way to live traffic at migrations.ddl-lock-timeout.
     */
    protected boolean steppedBack(@Nullable Statement statement, SQLException failure) {
        return false;
    }

    /** A cause of the failure that lies in the connection's set-up, as a whole sentence; empty if there is none. */
    protected String hintFor(Statement statement, SQLException failure) {
        return "";
    }

    /** What the script has changed that no rollback reaches and no progress counts, as a sentence; empty if nothing. */
    protected String lastingChanges() {
        return "";
    }

    /** Says that the failure about to be thrown is this statement's, and not that of the one last handed over. */
    protected final void blame(Statement statement) {
        blamed = statement;
    }

    final @Nullable Statement blamed() {
        return blamed;
    }

    /** The line that the database points at. */
    protected int lineOf(Statement statement, SQLException failure) {
        return statement.line();
    }

    protected abstract void close() throws SQLException;

    /** Passes a server's notice or warning on to the log. */
    protected final void report(@Nullable Statement statement, boolean warning, @Nullable String message) {
        String text = (statement == null ? "At commit" : "Line " + statement.line()) + ": "
                + database.secretsOf(statement).hideIn(String.valueOf(message));
        if (warning) {
            log.warn(text);
        } else {
            log.info(text);
        }
    }
}
