package dev.pawl.postgresql;

import static java.util.Objects.requireNonNull;

import dev.pawl.database.Jdbc;
import dev.pawl.database.Outcome;
import dev.pawl.sql.TokenType;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.logging.LogFactory;

/** Notes before a statement outside a transaction what is needed to tell afterwards whether it took effect. */
final class PostgresFootprints {

    private static final Map<String, String> NAMES_BY_KIND = Map.of(
            "DATABASE", "SELECT datname FROM pg_database",
            "TABLESPACE", "SELECT spcname FROM pg_tablespace",
            "SUBSCRIPTION", "SELECT subname FROM pg_subscription");

    private static final String QUALIFIED_NAME =
            "SELECT (pg_identify_object('pg_class'::regclass, ?::oid, 0)).identity";

    private static final String COPIES_LEFT_BY_REINDEX = "SELECT indexrelid FROM pg_index JOIN pg_class c"
            + " ON c.oid = indexrelid WHERE NOT indisvalid AND relname ~ '_cc(new|old)\\d*$'";

    private final PostgresDatabase database;
    private final Jdbc jdbc;

    PostgresFootprints(PostgresDatabase database) {
        this.database = database;
        this.jdbc = database.jdbc();
    }

    /** A word for the kind of statement, then oids or a name, separated by spaces. */
    String of(Tokens s) throws SQLException {
        if (PostgresRoles.isConcurrent(s)) {
            return concurrent(s);
        }
        if (s.isAny(0, "CREATE", "DROP") && NAMES_BY_KIND.containsKey(s.keyword(1))) {
            int at = s.skip(2, "IF", "EXISTS");
            String name = s.type(at) == TokenType.WORD ? s.raw(at).toLowerCase(Locale.ROOT) : s.unquoted(at);
            return "named " + s.keyword(1) + " " + exists(s.keyword(1), name) + " " + name;
        }
        if (s.isAny(0, "VACUUM", "CLUSTER", "REINDEX") || s.isAny(1, "SYSTEM", "DATABASE")) {
            return Outcome.REPEATABLE;
        }
        return s.isAny(0, "CALL", "DO") ? Outcome.UNKNOWABLE : Outcome.ALL_OR_NOTHING;
    }

    private String concurrent(Tokens s) throws SQLException {
        return switch (s.keyword(0)) {
            case "CREATE" -> {
                String table = oid(s, s.skip(s.find(0, "ON") + 1, "ONLY"));
                yield "create-index " + table + " " + String.join(" ", indexesOf(table));
            }
            case "DROP" ->
                ifThere("drop-index", "SELECT oid FROM pg_class WHERE oid", oid(s, s.skip(3, "IF", "EXISTS")));
            case "REINDEX" -> "reindex " + String.join(" ", jdbc.strings(COPIES_LEFT_BY_REINDEX));
            default ->
                ifThere(
                        "detach",
                        "SELECT 1 FROM pg_inherits WHERE inhrelid",
                        oid(s, s.find(0, "DETACH", "PARTITION") + 2));
        };
    }

    /** That something is gone afterwards proves nothing unless it was there before. */
    private String ifThere(String kind, String query, String oid) throws SQLException {
        return jdbc.exists(query + " = ?::oid", oid) ? kind + " " + oid : Outcome.REPEATABLE;
    }

    Outcome settle(String footprint) throws SQLException {
        List<String> words = List.of(footprint.split(" ", -1));
        return switch (words.get(0)) {
            case "create-index" -> settleIndexBuild(words.get(1), words);
            case "drop-index" -> ifGone(jdbc.exists("SELECT 1 FROM pg_class WHERE oid = ?::oid", words.get(1)));
            case "reindex" -> {
                for (String copy : jdbc.strings(COPIES_LEFT_BY_REINDEX)) {
                    dropUnlessAmong(words, copy);
                }
                yield Outcome.RUN_AGAIN;
            }
            case "detach" -> settleDetach(words.get(1));
            case "named" -> {
                boolean exists = exists(words.get(1), footprint.split(" ", 4)[3]);
                yield exists == Boolean.parseBoolean(words.get(2)) ? Outcome.RUN_AGAIN : Outcome.TOOK_EFFECT;
            }
            default -> Outcome.UNKNOWN;
        };
    }

    /** A build that fails or is cut off leaves an invalid index, which IF NOT EXISTS would take for the real one. */
    private Outcome settleIndexBuild(String table, List<String> before) throws SQLException {
        List<String> added = new ArrayList<>(indexesOf(table));
        added.removeAll(before);
        if (added.size() > 1) {
            return Outcome.UNKNOWN;
        }
        for (String index : added) {
            if (jdbc.exists("SELECT 1 FROM pg_index WHERE indexrelid = ?::oid AND indisvalid", index)) {
                return Outcome.TOOK_EFFECT;
            }
            dropUnlessAmong(before, index);
        }
        return Outcome.RUN_AGAIN;
    }

    private void dropUnlessAmong(List<String> before, String index) throws SQLException {
        if (!before.contains(index)) {
            String name = jdbc.string(QUALIFIED_NAME, index);
            LogFactory.getLog(PostgresFootprints.class).info("Dropping the invalid index " + name);
            database.runConcurrently("DROP INDEX CONCURRENTLY " + name);
        }
    }

    private Outcome settleDetach(String partition) throws SQLException {
        String query = "SELECT inhparent FROM pg_inherits WHERE inhrelid = ?::oid";
        for (String parent : jdbc.strings(query + " AND inhdetachpending", partition)) {
            database.runConcurrently("ALTER TABLE " + jdbc.string(QUALIFIED_NAME, parent) + " DETACH PARTITION "
                    + jdbc.string(QUALIFIED_NAME, partition) + " FINALIZE");
        }
        return ifGone(jdbc.exists(query, partition));
    }

    /** The index that a CREATE INDEX CONCURRENTLY IF NOT EXISTS has accepted although it is invalid. */
    Optional<String> invalidIndexOf(Tokens s) throws SQLException {
        int name = s.find(0, "CONCURRENTLY", "IF", "NOT", "EXISTS") + 4;
        String query = "SELECT indexrelid::regclass FROM pg_index WHERE indexrelid = to_regclass(?) AND NOT indisvalid";
        return name < 4
                ? Optional.empty()
                : jdbc.strings(query, s.raw(name)).stream().findFirst();
    }

    private static Outcome ifGone(boolean stillThere) {
        return stillThere ? Outcome.RUN_AGAIN : Outcome.TOOK_EFFECT;
    }

    private boolean exists(String kind, String name) throws SQLException {
        return jdbc.strings(requireNonNull(NAMES_BY_KIND.get(kind))).contains(name);
    }

    private List<String> indexesOf(String table) throws SQLException {
        return jdbc.strings("SELECT indexrelid FROM pg_index WHERE indrelid = ?::oid", table);
    }

    private String oid(Tokens s, int name) throws SQLException {
        return jdbc.string("SELECT coalesce(to_regclass(?)::oid, 0)", s.qualifiedName(name));
    }
}
