package dev.pawl.internal.dialect;

import dev.pawl.internal.sql.HiddenState;
import dev.pawl.internal.sql.ScriptStatement;
import java.sql.SQLException;

/** Tells, for each statement of a script in turn, what it does to the session beyond what its text shows. */
public interface HiddenStateReader {

    HiddenState of(ScriptStatement statement) throws SQLException;
}
