package dev.pawl.database;

import dev.pawl.source.SqlMigration;
import dev.pawl.sql.OnlyCopies;
import dev.pawl.sql.OwnTransaction;
import dev.pawl.sql.Role;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Syntax;
import java.sql.SQLException;

/**
 * Chooses the statements that commit at once, with their history row, as each would under the database's own client:
 * those of a notransaction file, and those that may put back the only copy of some rows.
 */
final class EarlyCommits {

    private final SqlMigration migration;
    private final Session session;
    private final Segments segments;
    private final Syntax syntax;
    private final OwnTransaction ownTransaction;
    private final OnlyCopies onlyCopies;
    private boolean holdsOnlyCopy;

    EarlyCommits(
            SqlMigration migration, Session session, Segments segments, Syntax syntax, OwnTransaction ownTransaction) {
        this.migration = migration;
        this.session = session;
        this.segments = segments;
        this.syntax = syntax;
        this.ownTransaction = ownTransaction;
        this.onlyCopies = new OnlyCopies(syntax);
    }

    /** Takes each statement that has been dealt with. */
    void follow(Statement statement) {
        onlyCopies.follow(statement);
    }

    boolean mayFollow(Statement statement) {
        return commitsEach() || savesOnlyCopy(statement);
    }

    /** For a statement that has just run. A commit that would fail is put off, since it would take the rows along. */
    boolean isDueAfter(Statement statement) throws SQLException {
        holdsOnlyCopy = savesOnlyCopy(statement);
        return commitsEach() || (holdsOnlyCopy && session.isFitToCommit());
    }

    /** Whether the open transaction may hold rows that exist nowhere else. */
    boolean holdsOnlyCopy() {
        return holdsOnlyCopy;
    }

    void committed() {
        holdsOnlyCopy = false;
    }

    private boolean commitsEach() {
        return !migration.isTransactional() && !session.needsWholeTransaction() && isFreeToCommit();
    }

    private boolean savesOnlyCopy(Statement statement) {
        boolean writesRows = statement.role() == Role.DATA || statement.tokens().contains("SELECT");
        boolean writesBack = onlyCopies.isWrittenBackBy(statement, segments.durable())
                && (writesRows || !session.needsWholeTransaction());
        return (holdsOnlyCopy || writesBack) && isFreeToCommit();
    }

    private boolean isFreeToCommit() {
        return syntax.autocommits() && !ownTransaction.mayRollBack();
    }
}
