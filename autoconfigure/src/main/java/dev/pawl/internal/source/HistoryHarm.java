package dev.pawl.internal.source;

import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.ScriptException;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Syntax;
import dev.pawl.internal.sql.Tokens;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Finds the statements of one script whose text shows that they would harm the history table. */
final class HistoryHarm {

    private final Syntax syntax;
    private final String schema;
    private final String table;
    /** Whether the table's bare name still means the history. */
    private boolean bareNameReachesIt = true;

    HistoryHarm(String schema, String table, Syntax syntax) {
        this.syntax = syntax;
        this.schema = schema;
        this.table = table;
    }

    /** Takes each statement in turn; null for one that does no harm. */
    @Nullable
    ScriptException in(ScriptStatement statement) {
        Tokens s = statement.tokens();
        String defaultSchema = syntax.defaultSchemaSetBy(s);
        if (defaultSchema != null) {
            bareNameReachesIt = defaultSchema.equalsIgnoreCase(schema);
        }
        if (removesSchema(s)) {
            return FindingCode.HARMS_HISTORY.at(
                    statement.line(),
                    "it removes " + schema + ", which holds Pawl's history table " + table,
                    "take out the statements that drop and create " + schema
                            + ". A migration runs once, in the schema that it finds.");
        }
        String harm = s.hasName(table) ? harmToTable(s) : null;
        return harm == null
                ? null
                : FindingCode.HARMS_HISTORY.at(
                        statement.line(),
                        "it " + harm + " " + table + ", which is Pawl's history table",
                        "remove the statement. If it means another tool's table of that name, set {migrations}.table to"
                                + " a name that is free; a database that has Pawl's history needs that table renamed"
                                + " by hand first.");
    }

    private boolean removesSchema(Tokens s) {
        int kind = s.has(0, "CREATE", "OR", "REPLACE") ? 3 : 1;
        boolean removes = kind > 1 || s.is(0, "DROP") || (s.is(0, "ALTER") && s.is(3, "RENAME"));
        return s.has(0, "DROP", "ALL", "OBJECTS")
                || (removes
                        && syntax.isSchemaKeyword(s, kind)
                        && s.nameList(s.skip(kind + 1, "IF", "EXISTS")).stream()
                                .anyMatch(name -> s.simpleName(name).equalsIgnoreCase(schema)));
    }

    /** Indexes, triggers, grants and comments on it are the application's own business. */
    private @Nullable String harmToTable(Tokens s) {
        int name = 1;
        while (isModifier(s, name)) {
            name++;
        }
        boolean onTable = IntStream.range(1, name).anyMatch(at -> s.isAny(at, "TABLE", "TABLES", "VIEW"));
        if (IntStream.range(1, name).anyMatch(at -> s.isAny(at, "TEMP", "TEMPORARY"))) {
            // A temporary table of that name hides the history.
            bareNameReachesIt &= !s.simpleName(name).equalsIgnoreCase(table);
            return null;
        }
        int after = s.endOfName(name) + 1;
        boolean named = s.nameList(name).stream().anyMatch(at -> isHistory(s, at));
        return switch (s.keyword(0)) {
            case "CREATE" -> onTable && named ? "creates" : null;
            case "DROP" -> onTable && named ? "drops" : null;
            case "TRUNCATE" -> named ? "empties" : null;
            case "INSERT", "REPLACE", "UPDATE", "DELETE", "MERGE" -> isHistory(s, name) ? "changes rows of" : null;
            case "COPY" -> named && s.is(s.skipParentheses(after), "FROM") ? "changes rows of" : null;
            case "ALTER" ->
                onTable && named && (s.isAny(after, "RENAME", "DROP") || s.has(after, "SET", "SCHEMA"))
                        ? "alters"
                        : null;
            case "RENAME" -> onTable && named ? "renames" : null;
            default -> null;
        };
    }

    private static boolean isModifier(Tokens s, int at) {
        return s.isAny(at, "OR", "REPLACE", "IGNORE", "IF", "NOT", "EXISTS", "INTO", "FROM", "ONLY", "UNLOGGED")
                || (s.isAny(at, "TABLE", "TABLES", "VIEW", "GLOBAL", "LOCAL", "TEMP", "TEMPORARY")
                        && !s.is(at + 1, "."));
    }

    private boolean isHistory(Tokens s, int name) {
        int last = s.endOfName(name);
        return s.unquoted(last).equalsIgnoreCase(table)
                && (last == name ? bareNameReachesIt : s.unquoted(last - 2).equalsIgnoreCase(schema));
    }
}
