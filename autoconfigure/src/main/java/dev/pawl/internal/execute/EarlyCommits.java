package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Session;
import dev.pawl.internal.dialect.TransactionState;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.internal.sql.OnlyCopies;
import dev.pawl.internal.sql.OwnTransaction;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Syntax;
import dev.pawl.internal.sql.TransactionEffect;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the statements that commit at once, with their history row, as each would under the database's own client:
 * those of a notransaction file, and those that may put back the only copy of some rows.
 */
final class EarlyCommits {

    private final SqlMigration migration;
    private final Session session;
    private final ProgressJournal journal;
    private final Syntax syntax;
    private final OwnTransaction ownTransaction;
    private final OnlyCopies onlyCopies;
    /** What was committed when such a commit was last put off. */
    private @Nullable Position putOffAt;

    EarlyCommits(
            SqlMigration migration,
            Session session,
            ProgressJournal journal,
            Syntax syntax,
            OwnTransaction ownTransaction) {
        this.migration = migration;
        this.session = session;
        this.journal = journal;
        this.syntax = syntax;
        this.ownTransaction = ownTransaction;
        this.onlyCopies = new OnlyCopies(syntax);
    }

    /** Takes each statement that has been dealt with. */
    void follow(ScriptStatement statement) {
        onlyCopies.follow(statement);
    }

    boolean mayFollow(ScriptStatement statement) {
        return commitsEach() || savesOnlyCopy(statement);
    }

    /** Stored code that fails would take back the rows that it has put back, so it must commit as it goes. */
    boolean mustRunAlone(ScriptStatement call) {
        return !migration.isTransactional() || (onlyCopies.includeTable() && savesOnlyCopy(call));
    }

    /** For a statement that has just run. The commit is put off while it would fail, or harm the rest of the file. */
    void saveOnlyCopyAfter(ScriptStatement statement) throws SQLException {
        if (commitsEach() || !savesOnlyCopy(statement)) {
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

    boolean commitsEach() {
        return !migration.isTransactional() && !session.needsWholeTransaction() && isFreeToCommit();
    }

    private boolean savesOnlyCopy(ScriptStatement statement) {
        boolean writesRows = statement.effect() == TransactionEffect.DATA
                || statement.tokens().contains("SELECT");
        boolean writesBack = onlyCopies.isWrittenBackBy(statement, journal.durable())
                && (writesRows || !session.needsWholeTransaction());
        return (writesBack || journal.durable().equals(putOffAt)) && isFreeToCommit();
    }

    private boolean isFreeToCommit() {
        return syntax.autocommits() && !ownTransaction.mayRollBack();
    }
}
