package dev.pawl.postgresql;

import dev.pawl.sql.Role;
import dev.pawl.sql.ScriptException;
import dev.pawl.sql.StateChange;
import dev.pawl.sql.Tokens;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Classifies the statements of one script, after the "cannot be executed inside a transaction block" notes in the
 * manual.
 */
final class PostgresRoles {

    private static final String STARTS_STATEMENT = "(?i)(?:;|\\b(?:BEGIN|THEN|ELSE|LOOP))(?:\\s|--[^\\n]*+)*+";

    /** Enum values that cannot be used until they are committed, with their quotes. */
    private final Set<String> newEnumValues = new HashSet<>();

    private boolean inOwnTransaction;

    Role of(Tokens statement) {
        Role role = classify(statement);
        if (role == Role.BEGIN || role == Role.COMMIT || role == Role.ROLLBACK || role == Role.ALONE) {
            inOwnTransaction = role == Role.BEGIN || statement.contains("AND", "CHAIN");
            newEnumValues.clear();
        } else if (statement.has(0, "ALTER", "TYPE") && statement.contains("ADD", "VALUE")) {
            int value = statement.skip(statement.find(0, "ADD", "VALUE") + 2, "IF", "NOT", "EXISTS");
            newEnumValues.add(statement.raw(value));
        } else if (role.isWork() && !inOwnTransaction && usesNewEnumValue(statement)) {
            newEnumValues.clear();
            return Role.AFTER_COMMIT;
        }
        return role;
    }

    private boolean usesNewEnumValue(Tokens statement) {
        for (String value : newEnumValues) {
            if (statement.text().contains(value)) {
                return true;
            }
        }
        return false;
    }

    private Role classify(Tokens s) {
        return switch (s.keyword(0)) {
            case "INSERT", "UPDATE", "DELETE", "MERGE", "WITH", "COPY", "VALUES", "TABLE" -> Role.DATA;
            case "SELECT" -> select(s);
            case "BEGIN", "START" -> inOwnTransaction ? Role.IGNORED : Role.BEGIN;
            case "COMMIT", "END" -> s.is(1, "PREPARED") ? Role.ALONE : Role.COMMIT;
            case "ROLLBACK", "ABORT" ->
                s.is(1, "PREPARED") ? Role.ALONE : s.contains("TO") ? Role.TRANSACTIONAL : Role.ROLLBACK;
            case "SET" -> set(s);
            case "PREPARE" -> {
                refuseIf(
                        s.is(1, "TRANSACTION") && s.size() == 3,
                        s,
                        "a prepared transaction cannot be kept in step with the history",
                        "end the transaction with COMMIT.");
                yield Role.SETTING;
            }
            case "RESET", "DEALLOCATE", "LOAD", "DISCARD" -> Role.SETTING;
            case "DO" -> !inOwnTransaction && endsTransactions(s.text()) ? Role.ALONE : Role.TRANSACTIONAL;
            default -> mustRunAlone(s) ? Role.ALONE : Role.TRANSACTIONAL;
        };
    }

    private static Role select(Tokens s) {
        refuseIf(
                s.contains("PG_ADVISORY_UNLOCK_ALL"),
                s,
                "pg_advisory_unlock_all would release the migration lock",
                "remove it; a script's advisory locks are released when it ends.");
        int call = s.skip(1, "PG_CATALOG", ".");
        boolean onlySets = s.has(call, "SET_CONFIG", "(") && s.has(call + 5, ",", "FALSE", ")") && s.size() == call + 8;
        return onlySets ? Role.SETTING : Role.DATA;
    }

    private static Role set(Tokens s) {
        int name = s.isAny(1, "SESSION", "LOCAL") ? 2 : 1;
        // Pawl decodes the file itself, and the driver hangs up on any encoding but UTF-8.
        if (s.isAny(name, "CLIENT_ENCODING", "NAMES")) {
            return Role.IGNORED;
        }
        refuseIf(
                s.is(name, "DATESTYLE") && (s.mentions("SQL") || s.mentions("GERMAN") || s.mentions("POSTGRES")),
                s,
                "the JDBC driver closes the connection unless dates are written in the ISO style",
                "set only the order of the fields, as in SET DateStyle = 'ISO, DMY'.");
        return s.isAny(1, "LOCAL", "TRANSACTION", "CONSTRAINTS") ? Role.TRANSACTIONAL : Role.SETTING;
    }

    private boolean mustRunAlone(Tokens s) {
        if (s.is(1, "SUBSCRIPTION")) {
            // Some forms fit in a transaction, and a script that puts them in one knows which.
            return !inOwnTransaction;
        }
        return switch (s.keyword(0)) {
            case "VACUUM" -> true;
            case "CLUSTER" -> s.skipParentheses(s.skip(1, "VERBOSE")) == s.size();
            case "REINDEX" -> isConcurrent(s) || s.isAny(s.skipParentheses(1), "SCHEMA", "DATABASE", "SYSTEM");
            case "CREATE", "DROP" -> isConcurrent(s) || s.isAny(1, "DATABASE", "TABLESPACE");
            case "ALTER" ->
                isConcurrent(s)
                        || s.is(1, "SYSTEM")
                        || (s.is(1, "DATABASE") && s.isAny(3, "SET", "WITH", "TABLESPACE") && s.contains("TABLESPACE"));
            default -> false;
        };
    }

    /** Whether the statement waits for other transactions by design, while it blocks none of them. */
    static boolean isConcurrent(Tokens s) {
        return switch (s.keyword(0)) {
            case "CREATE", "DROP" -> s.has(s.skip(1, "UNIQUE"), "INDEX", "CONCURRENTLY");
            case "REINDEX" -> s.contains("CONCURRENTLY");
            case "ALTER" -> s.is(s.size() - 1, "CONCURRENTLY") && s.contains("DETACH", "PARTITION");
            default -> false;
        };
    }

    /** Whether the statement leaves the session alone, unless it sets off a routine that does not. */
    static boolean isPlain(Tokens s) {
        boolean onTables = s.isAny(0, "CREATE", "ALTER", "DROP") && s.isAny(s.skip(1, "UNIQUE"), "TABLE", "INDEX");
        return (onTables || s.isAny(0, "INSERT", "UPDATE", "DELETE", "COMMENT"))
                && !s.mentions("SET_CONFIG")
                && !s.mentions("PG_");
    }

    static boolean endsTransactions(String procedureBody) {
        String code = procedureBody.replaceAll("(?s)'[^']*+'|--[^\\n]*+|/\\*.*?\\*/", " ");
        return Pattern.compile(STARTS_STATEMENT + "(?:COMMIT|ROLLBACK)\\b")
                .matcher(code)
                .find();
    }

    static StateChange stateChange(Tokens s) {
        int temporary = s.skip(s.skip(s.skip(1, "OR", "REPLACE"), "GLOBAL"), "LOCAL");
        int into = s.find(0, "INTO");
        if (s.is(0, "CREATE") && s.isAny(temporary, "TEMP", "TEMPORARY")) {
            return lost(s.simpleName(s.skip(temporary + 2, "IF", "NOT", "EXISTS")));
        } else if (s.is(0, "CREATE") && s.has(temporary + 1, "PG_TEMP", ".")) {
            return lost(s.simpleName(temporary + 1));
        } else if (s.is(0, "SELECT") && into > 0 && s.isAny(into + 1, "TEMP", "TEMPORARY")) {
            return lost(s.simpleName(s.skip(into + 2, "TABLE")));
        } else if (s.isAny(0, "PREPARE", "DECLARE")) {
            return lost(s.unquoted(1));
        } else if (s.isAny(0, "DEALLOCATE", "CLOSE")) {
            return StateChange.of(StateChange.Effect.DROPPED, s.unquoted(s.size() - 1));
        } else if (s.is(0, "DROP") && s.isAny(1, "TABLE", "VIEW", "SEQUENCE", "FUNCTION")) {
            return StateChange.dropping(s, s.skip(2, "IF", "EXISTS"));
        }
        return computesSetting(s) ? lost(StateChange.SETTING) : StateChange.NONE;
    }

    private static boolean computesSetting(Tokens s) {
        return (s.is(0, "DO") || (s.is(0, "SELECT") && select(s) == Role.DATA))
                && Pattern.compile(
                                STARTS_STATEMENT + "SET\\s++(?!LOCAL|CONSTRAINTS)|set_config\\s*+\\([^;]*false\\s*+\\)")
                        .matcher(s.text())
                        .find();
    }

    private static StateChange lost(String name) {
        return StateChange.of(StateChange.Effect.UNREPEATABLE, name);
    }

    private static void refuseIf(boolean condition, Tokens statement, String fault, String action) {
        if (condition) {
            throw new ScriptException(statement.line(), fault, action);
        }
    }
}
