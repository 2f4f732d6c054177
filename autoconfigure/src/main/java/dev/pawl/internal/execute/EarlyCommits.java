package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Session;
import dev.pawl.internal.dialect.TransactionState;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.sql.OnlyCopies;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Trait;
import dev.pawl.internal.sql.TransactionEffect;
import java.sql.SQLException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the statements that commit at once, with their history row, as each would under the database's own client:
 * those of a notransaction file, and those that may put back the only copy of some rows.
 */
final class EarlyCommits {

    private final SqlMigration migration;
    private final boolean transactional;
    private final Session session;
    private final ProgressJournal journal;
    private final OnlyCopies onlyCopies = new OnlyCopies();
    /** What was committed when such a commit was last put off. */
    private @Nullable Position putOffAt;

    EarlyCommits(SqlMigration migration, ProgressJournal journal) {
        this.migration = migration;
        this.transactional = migration.isTransactional();
        this.session = journal.session;
        this.journal = journal;
    }

    /** Takes each statement that has been dealt with. */
    void follow(ScriptStatement statement) {
        onlyCopies.follow(statement);
    }

    boolean mayFollow(ScriptStatement statement) {
        return commitsAtOnce(statement) || savesOnlyCopy(statement);
    }

    /** Stored code that fails would take back the rows that it has put back, so it must commit as it goes. */
    boolean mustRunAlone(ScriptStatement call) {
        return !transactional || (onlyCopies.includeTable() && savesOnlyCopy(call));
    }

    /** For a statement that has just run. The commit is put off while it would fail, or harm the rest of the file. */
    void saveOnlyCopyAfter(ScriptStatement statement) throws SQLException {
        if (commitsAtOnce(statement) || !savesOnlyCopy(statement)) {
            return;
        }
        putOffAt = journal.durable();
        if (TransactionState.isNeededFrom(statement.number() + 1, session.transactionState(), migration)
                || !session.isFitToCommit()) {
            return;
        }
        try {
            journal.commit();
        } catch (SQLException e) {
            if (!session.leavesTransactionOpen(e)) {
                throw e;
            }
        }
    }

    /** For a statement of a notransaction file. */
    boolean commitsAtOnce(ScriptStatement statement) {
        return !transactional && !session.needsWholeTransaction() && isFreeToCommitAfter(statement);
    }

    private boolean savesOnlyCopy(ScriptStatement statement) {
        boolean writesRows = statement.effect() == TransactionEffect.DATA || statement.has(Trait.FROM_QUERY);
        boolean writesBack = onlyCopies.isWrittenBackBy(statement, journal.durable())
                && (writesRows || !session.needsWholeTransaction());
        return (writesBack || Objects.equals(putOffAt, journal.durable())) && isFreeToCommitAfter(statement);
    }

    private boolean isFreeToCommitAfter(ScriptStatement statement) {
        return session.syntax.autocommits() && !statement.after().mayRollBack();
    }
}
