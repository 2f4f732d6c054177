package dev.pawl.database;

import dev.pawl.migration.MigrationException;
import dev.pawl.source.SqlMigration;
import dev.pawl.sql.Role;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Statements;
import java.util.List;
import java.util.function.Predicate;

/**
 * Something that a script has set up and that ends with its transaction.
 *
 * @param what its description, to follow "would lose"
 */
public record TransactionState(String what, int line, Predicate<Statement> isNeededBy) {

    /** Fails if the statement, or one after it that the file leaves in the same transaction, needs any of them. */
    static void refuseToLose(List<TransactionState> held, SqlMigration script, Statement cutBefore) {
        if (held.isEmpty()) {
            return;
        }
        try (Statements statements = script.open()) {
            for (Statement later = statements.next(); later != null; later = statements.next()) {
                if (later.number() >= cutBefore.number()) {
                    if (later.role() == Role.COMMIT || later.role() == Role.ROLLBACK) {
                        return;
                    }
                    for (TransactionState state : held) {
                        state.refuseIfNeededBy(later);
                    }
                }
            }
        }
    }

    private void refuseIfNeededBy(Statement later) {
        if (isNeededBy.test(later)) {
            throw new MigrationException(
                    "the database needs a commit before this statement, and that would lose " + what + " from line "
                            + line + ", which line " + later.line() + " relies on",
                    "write COMMIT where it is safe, and set that state up after it; or split the file in two.");
        }
    }
}
