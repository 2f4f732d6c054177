package dev.pawl.postgresql;

import dev.pawl.sql.Tokens;
import java.sql.SQLException;

/** What a statement may leave that a rollback does not take back. It decides whether the statement may be run again. */
enum Trace {
    /** Nothing, and it waits for no table. */
    SETTING,
    /** Nothing. */
    NONE,
    /** Numbers taken from sequences, which the server can tell afterwards. */
    NUMBERS,
    /** Anything, or it cannot be sent a second time. */
    UNKNOWN;

    static Trace of(Tokens s, Routines routines) throws SQLException {
        return switch (s.keyword(0)) {
            case "SET", "RESET" -> s.is(1, "CONSTRAINTS") ? NUMBERS : SETTING;
            case "INSERT", "UPDATE", "DELETE", "MERGE" -> PostgresRoles.isPlain(s) ? NUMBERS : UNKNOWN;
            case "CREATE" -> runsQuery(s) ? UNKNOWN : NONE;
            case "ALTER",
                    "DROP",
                    "COMMENT",
                    "GRANT",
                    "REVOKE",
                    "TRUNCATE",
                    "LOCK",
                    "REINDEX",
                    "CLUSTER",
                    "ANALYZE",
                    "SECURITY",
                    "REFRESH" -> NONE;
            case "DO" -> routines.isOnlyDdl(s) ? NONE : UNKNOWN;
            default -> UNKNOWN;
        };
    }

    private static boolean runsQuery(Tokens s) {
        int table = PostgresRoles.afterTemporary(s, s.skip(1, "UNLOGGED"));
        for (int at = table; s.is(table, "TABLE") && at < s.size(); at = Math.max(at + 1, s.skipParentheses(at))) {
            if (s.is(at, "AS")) {
                return true;
            }
        }
        return false;
    }
}
