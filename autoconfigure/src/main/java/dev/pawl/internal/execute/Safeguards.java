package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Session;
import dev.pawl.internal.history.History;
import dev.pawl.internal.history.HistoryGuard;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicBoolean;

/** Looks after the two kinds of table that a migration must not harm: the history, and the lookup tables. */
record Safeguards(Session session, HistoryGuard history, AppendOnlyTables lookups) {

    boolean haveChecks() {
        return history.isDue() || !lookups.isEmpty();
    }

    void check() throws SQLException {
        if (haveChecks()) {
            session.withPoolSettings(() -> {
                if (history.isDue()) {
                    history.check();
                }
                lookups.check();
            });
        }
    }

    /** After a rollback. Says whether the history had to be put back. */
    boolean restoreHistoryIfHarmed() throws SQLException {
        AtomicBoolean harmed = new AtomicBoolean();
        session.withPoolSettings(() -> harmed.set(history.isHarmed()));
        if (harmed.get()) {
            session.forHistoryAlone(() -> {
                session.withPoolSettings(new History(session.database)::createIfAbsent);
                session.database.inTransaction(() -> session.withPoolSettings(history::restore));
            });
        }
        return harmed.get();
    }
}
