package dev.pawl.internal.source;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.model.ScriptException;
import dev.pawl.internal.sql.ObjectKind;
import dev.pawl.internal.sql.ObjectName;
import dev.pawl.internal.sql.Operation;
import dev.pawl.internal.sql.ScriptStatement;
import dev.pawl.internal.sql.Trait;
import dev.pawl.internal.sql.Verb;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Finds the statements of one script whose text shows that they would harm the history, in whichever schema it is. */
final class HistoryHarm {

    /** A dump may insert into the table hundreds of times. */
    private static final int SHOWN = 5;

    /** Stands for the schema that a session begins in, which is the history's. */
    private static final String ITS_OWN = "";

    private final String table;
    private final Map<String, List<Harm>> bySchema = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

    /** Where the table's bare name leads; null if that is unclear, or a temporary table hides it. */
    private @Nullable String defaultSchema = ITS_OWN;

    HistoryHarm(String table) {
        this.table = table;
    }

    /** Takes each statement in turn. */
    void follow(ScriptStatement statement) {
        for (Operation operation : statement.operations()) {
            ObjectName object = operation.object();
            if (operation.is(Verb.SET, ObjectKind.SCHEMA)) {
                defaultSchema = object.name().isEmpty() ? null : object.name();
            } else if (operation.kind() == ObjectKind.SCHEMA
                    && (operation.is(Verb.DROP, Verb.RENAME) || statement.has(Trait.REPLACES))) {
                note(object.name(), statement, "");
            } else if (object.name().equalsIgnoreCase(table) && operation.isAbout(ObjectKind.TABLE, ObjectKind.VIEW)) {
                followNamesake(statement, operation);
            }
        }
    }

    /** Indexes, triggers, grants and comments on it are the application's own business. */
    private void followNamesake(ScriptStatement statement, Operation operation) {
        String named = operation.object().schema();
        if (statement.has(Trait.TEMPORARY)) {
            defaultSchema = named.isEmpty() ? null : defaultSchema;
            return;
        }
        String schema = named.isEmpty() ? defaultSchema : named;
        String harm = switch (operation.verb()) {
            case CREATE -> "creates";
            case DROP -> "drops";
            case TRUNCATE -> "empties";
            case RENAME -> statement.main().is(Verb.ALTER) ? "alters" : "renames";
            case INSERT, UPDATE, DELETE -> "changes rows of";
            default -> statement.has(Trait.DROPS_PART) || statement.has(Trait.RENAMES_PART) ? "alters" : null;
        };
        if (schema != null && harm != null) {
            note(schema, statement, harm);
        }
    }

    private void note(String schema, ScriptStatement statement, String toTable) {
        List<Harm> harms = bySchema.computeIfAbsent(schema, name -> new ArrayList<>());
        if (harms.size() < SHOWN) {
            harms.add(new Harm(statement.number(), statement.line(), toTable));
        }
    }

    /** What the statements after that position would do to a history in that schema. */
    Collection<Finding> after(Position done, String schema, String script) {
        NavigableMap<Long, Finding> byStatement = new TreeMap<>();
        for (String each : List.of(ITS_OWN, schema)) {
            for (Harm harm : bySchema.getOrDefault(each, List.of())) {
                byStatement.putIfAbsent(harm.statement, describe(harm, schema).in(script));
            }
        }
        while (byStatement.size() > SHOWN) {
            byStatement.pollLastEntry();
        }
        return byStatement.tailMap(done.statement(), false).values();
    }

    private ScriptException describe(Harm harm, String schema) {
        if (harm.toTable.isEmpty()) {
            return FindingCode.HARMS_HISTORY.at(
                    harm.line,
                    "it removes " + schema + ", which holds Pawl's history table " + table,
                    "take out the statements that drop and create " + schema
                            + ". A migration runs once, in the schema that it finds.");
        }
        return FindingCode.HARMS_HISTORY.at(
                harm.line,
                "it " + harm.toTable + " " + table + ", which is Pawl's history table",
                "remove the statement. If it means another tool's table of that name, set {migrations}.table to a name"
                        + " that is free; a database that has Pawl's history needs that table renamed by hand first.");
    }

    private record Harm(long statement, int line, String toTable) {}
}
