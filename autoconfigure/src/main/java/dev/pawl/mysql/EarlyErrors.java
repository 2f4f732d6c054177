package dev.pawl.mysql;

import dev.pawl.database.Jdbc;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;
import java.util.Objects;

/** Tells the errors that the server raises before it runs any of a CALL or block from those that come from within. */
final class EarlyErrors {

    private static final int NO_SUCH_ROUTINE = 1305;
    private static final int WRONG_ARGUMENT_COUNT = 1318;

    private EarlyErrors() {}

    static boolean includes(SQLException failure, Tokens s, String schema, Jdbc jdbc) throws SQLException {
        if (!String.valueOf(failure.getSQLState()).startsWith("42") || (s.is(0, "CALL") && s.contains(";"))) {
            return false;
        }
        int code = failure.getErrorCode();
        if (s.is(0, "CALL") && (code == NO_SUCH_ROUTINE || code == WRONG_ARGUMENT_COUNT)) {
            Table called = Table.at(s, 1, schema);
            String named = "PROCEDURE " + called.schema() + "." + called.name();
            String message = String.valueOf(failure.getMessage());
            if (message.contains(named + " ") || message.contains(named + ";")) {
                // Otherwise the procedure may have called itself.
                return code == NO_SUCH_ROUTINE
                        || jdbc.string("SELECT @@max_sp_recursion_depth LIMIT 1")
                                .equals("0");
            }
        }
        return recursWhenOnlyPrepared(failure, s.text(), jdbc);
    }

    /** A syntax error may also come from text that the code has prepared, so its number alone proves nothing. */
    private static boolean recursWhenOnlyPrepared(SQLException failure, String sql, Jdbc jdbc) throws SQLException {
        jdbc.execute("SET @pawl_failed = ?", sql);
        try {
            jdbc.execute("PREPARE pawl_failed FROM @pawl_failed");
            jdbc.execute("DEALLOCATE PREPARE pawl_failed");
            return false;
        } catch (SQLException again) {
            return Objects.equals(again.getMessage(), failure.getMessage());
        } finally {
            jdbc.execute("SET @pawl_failed = NULL");
        }
    }
}
