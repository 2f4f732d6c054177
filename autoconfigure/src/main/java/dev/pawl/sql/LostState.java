package dev.pawl.sql;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The session state that the finished part of a script built up and that a new session cannot get back. */
public final class LostState {

    private final Syntax syntax;
    private final Map<String, Integer> lineByName = new LinkedHashMap<>();

    private int lastInsertLine;

    public LostState(Syntax syntax) {
        this.syntax = syntax;
    }

    /** Takes in a statement of the finished part, and says whether to run it again. */
    public boolean isRepeatable(Statement finished) {
        if (isInsert(finished) && !syntax.lastInsertFunction().isEmpty()) {
            lastInsertLine = finished.line();
        }
        StateChange change = syntax.stateChange(finished.tokens());
        if (change.effect() == StateChange.Effect.DROPPED) {
            boolean wasLost = lineByName.keySet().removeAll(change.names());
            return !wasLost && finished.role().isSetting();
        }
        if (change.effect() == StateChange.Effect.UNREPEATABLE || lostNameIn(finished, change) != null) {
            change.names().forEach(name -> lineByName.put(name, finished.line()));
            return false;
        }
        change.names().forEach(lineByName::remove);
        return finished.role().isSetting();
    }

    /**
     * Takes in a statement of the remaining part, and says whether it only drops what is gone anyway.
     *
     * @throws ScriptException if it needs lost state
     */
    public boolean isNeedless(Statement remaining) {
        if (lastInsertLine > 0) {
            // A routine or trigger that is only being defined does not call it.
            if (!remaining.tokens().is(0, "CREATE") && remaining.tokens().mentions(syntax.lastInsertFunction())) {
                throw needsStateFrom(lastInsertLine, remaining);
            }
            lastInsertLine = isInsert(remaining) ? 0 : lastInsertLine;
        }
        if (lineByName.isEmpty()) {
            return false;
        }
        StateChange change = syntax.stateChange(remaining.tokens());
        boolean drops = change.effect() == StateChange.Effect.DROPPED;
        if (drops && lineByName.keySet().containsAll(change.names())) {
            change.names().forEach(lineByName::remove);
            return true;
        }
        String needed = lineByName.containsKey(StateChange.SETTING)
                ? StateChange.SETTING
                : lostNameIn(remaining, drops ? StateChange.NONE : change);
        if (needed != null) {
            throw needsStateFrom(requireNonNull(lineByName.get(needed)), remaining);
        }
        change.names().forEach(lineByName::remove);
        return false;
    }

    private static boolean isInsert(Statement statement) {
        return statement.tokens().isAny(0, "INSERT", "REPLACE");
    }

    private static ScriptException needsStateFrom(int line, Statement remaining) {
        return new ScriptException(
                remaining.line(),
                "it needs session state from line " + line
                        + " (a temporary table, prepared statement, inserted id or computed value) that"
                        + " cannot be rebuilt",
                "set that state up again after the finished part.");
    }

    private @Nullable String lostNameIn(Statement statement, StateChange change) {
        String text = lineByName.isEmpty() ? "" : statement.sql().toLowerCase(Locale.ROOT);
        for (String name : lineByName.keySet()) {
            int asTarget = change.names().contains(name) ? 1 : 0;
            if (occurrences(name, text) > asTarget) {
                return name;
            }
        }
        return null;
    }

    private static int occurrences(String word, String text) {
        int count = 0;
        for (int at = text.indexOf(word); at >= 0 && !word.isEmpty(); at = text.indexOf(word, at + 1)) {
            int end = at + word.length();
            boolean startsWord = at == 0 || !(Cursor.isWordPart(text.charAt(at - 1)) || text.charAt(at - 1) == '@');
            if (startsWord && (end == text.length() || !Cursor.isWordPart(text.charAt(end)))) {
                count++;
            }
        }
        return count;
    }
}
