package dev.pawl.sqlite;

import dev.pawl.database.CodeCall;
import dev.pawl.database.Jdbc;
import dev.pawl.migration.MigrationException;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes up for what SQLite and its driver do in silence to the statements of a Java migration. */
final class CodeStatements {

    private final SqliteDatabase database;
    private boolean inTransaction;
    private @Nullable String rolledBackAt;

    CodeStatements(SqliteDatabase database) {
        this.database = database;
    }

    /** Fails if SQLite has ended the transaction, even if the code caught the error at which it did. */
    void runInTransaction(Jdbc.Action code) throws SQLException {
        inTransaction = true;
        code.run();
        noteIfRolledBack("an error that the code caught");
        requireTransaction();
    }

    /** The driver runs only the first statement of a text, except in executeUpdate with that text. */
    <T> T run(CodeCall call, Jdbc.Call<T> driver) throws SQLException {
        List<Statement> statements = call.statements();
        boolean isBatch = call.method().endsWith("Batch");
        boolean dropsRest = statements.size() > 1
                && statements.get(1).number() > 1
                && (call.prepared() || !call.method().endsWith("Update"));
        List<Statement> rest = dropsRest ? statements.subList(1, statements.size()) : List.of();
        if (dropsRest && (isBatch || rest.stream().anyMatch(CodeStatements::hasParameters))) {
            throw severalStatements();
        }
        return watched(() -> {
            T result = driver.call();
            for (Statement statement : rest) {
                database.run(statement.sql());
            }
            return result;
        });
    }

    static void refuseSeveralInBatch(CodeCall call) {
        if (call.method().equals("addBatch") && call.statements().size() > 1) {
            throw severalStatements();
        }
    }

    private static MigrationException severalStatements() {
        return new MigrationException(
                "one text has several statements, with parameters or in a batch, and"
                        + " SQLite's driver would run only the first",
                "hand the statements over one by one.");
    }

    private static boolean hasParameters(Statement statement) {
        Tokens all = Tokens.allOf(statement.sql(), new SqliteSyntax());
        return all.contains("?") || all.contains(":") || all.contains("@");
    }

    <T> T watched(Jdbc.Call<T> work) throws SQLException {
        requireTransaction();
        try {
            return work.call();
        } catch (SQLException e) {
            noteIfRolledBack(database.reason(e));
            throw e;
        }
    }

    /** A BEGIN succeeds only if the transaction is gone, and then keeps what follows from committing by itself. */
    private void noteIfRolledBack(String error) throws SQLException {
        if (inTransaction && rolledBackAt == null) {
            try {
                database.run("BEGIN");
                rolledBackAt = error;
            } catch (SQLException e) {
                if (!database.reason(e).contains("within a transaction")) {
                    throw e;
                }
            }
        }
    }

    private void requireTransaction() {
        if (rolledBackAt != null) {
            throw new MigrationException(
                    "the code went on after SQLite had rolled back its transaction, at: " + rolledBackAt,
                    "let that error fail the migration, or avoid it. OR ROLLBACK, RAISE(ROLLBACK) and a full disk end"
                            + " the whole transaction.");
        }
    }
}
