package dev.pawl.internal.execute;

import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.sql.ScriptStatement;
import java.sql.SQLException;
import org.jspecify.annotations.Nullable;

/** One try at applying a migration. */
interface Execution {

    void run() throws SQLException;

    /** The statement that is running or has failed; null for code, and while a transaction commits. */
    @Nullable
    ScriptStatement current();

    /** The migration, or the callback that is running on its behalf. */
    Migration currentScript();

    /** After a failure: leaves the history saying how far it got, and returns that row. */
    HistoryRow abandon(Exception failure) throws SQLException;
}
