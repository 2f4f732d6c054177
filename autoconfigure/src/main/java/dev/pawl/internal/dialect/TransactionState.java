package dev.pawl.internal.dialect;

import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Statements;
import dev.pawl.internal.sql.TransactionEffect;
import dev.pawl.migration.MigrationException;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Something that a script has set up and that ends with its transaction.
 *
 * @param what its description, to follow "would lose"
 */
public record TransactionState(String what, int line, Predicate<ScriptStatement> isNeededBy) {

    /** Whether the statement of that number, or one after it in the same transaction, needs any of them. */
    public static boolean isNeededFrom(long statement, List<TransactionState> held, SqlMigration script) {
        return lossBefore(statement, held, script) != null;
    }

    /** Refuses a commit before that statement if any of them is needed. */
    public static void requireNotNeededFrom(long statement, List<TransactionState> held, SqlMigration script) {
        MigrationException loss = lossBefore(statement, held, script);
        if (loss != null) {
            throw loss;
        }
    }

    private static @Nullable MigrationException lossBefore(long cut, List<TransactionState> held, SqlMigration script) {
        if (held.isEmpty()) {
            return null;
        }
        try (Statements statements = script.open()) {
            for (ScriptStatement later : statements) {
                if (later.number() < cut) {
                    continue;
                }
                if (later.effect().isAny(TransactionEffect.COMMIT, TransactionEffect.ROLLBACK)) {
                    break;
                }
                for (TransactionState state : held) {
                    if (state.isNeededBy.test(later)) {
                        return state.refusalFor(later);
                    }
                }
            }
        }
        return null;
    }

    private MigrationException refusalFor(ScriptStatement later) {
        return FindingCode.UNSAFE_COMMIT.failure(
                "the database needs a commit before this statement, and that would lose " + what + " from line " + line
                        + ", which line " + later.line() + " relies on",
                "write COMMIT where it is safe, and set that state up after it; or split the file in two.");
    }
}
