package dev.pawl.database;

import dev.pawl.sql.HiddenState;
import dev.pawl.sql.Statement;
import java.sql.SQLException;

/** Tells, for each statement of a script in turn, what it does to the session beyond what its text shows. */
@FunctionalInterface
public interface StateBehind {

    HiddenState of(Statement statement) throws SQLException;
}
