package dev.pawl.internal.sql;

import dev.pawl.internal.model.FindingCode;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The session state that the finished part of a script built up and that a new session cannot get back. */
public final class LostState {

    /** Others may have written since they were lost, so no row is removed on their strength. */
    private static final String TABLE_LOCKS = "the locks on its tables";

    private final Map<String, Integer> lineByName = new LinkedHashMap<>();
    private final Map<String, Integer> lineByCounter = new HashMap<>();
    private final Set<String> countersSetAgain = new HashSet<>();
    private final String remedy;

    /** Takes what to advise if the remaining part needs lost state. */
    public LostState(String remedy) {
        this.remedy = remedy;
    }

    /** Takes in a statement of the finished part, and says whether to run it again. */
    public boolean isRepeatable(ScriptStatement finished, HiddenState hidden) {
        StateChange change = StateChange.of(finished);
        boolean repeatable = finished.effect().isSetting();
        if (change.effect() == StateChange.Effect.DROPPED) {
            repeatable &= !lineByName.keySet().removeAll(change.names());
        } else if (change.effect() == StateChange.Effect.UNREPEATABLE
                || (!change.names().isEmpty() && lostStateReadBy(finished, change, hidden) != null)) {
            change.names().forEach(name -> lineByName.put(name, finished.line()));
            repeatable = false;
        } else {
            change.names().forEach(lineByName::remove);
        }
        forgetLocksEndedBy(finished);
        if (finished.effect() == TransactionEffect.BLOCKS_HISTORY) {
            lineByName.put(TABLE_LOCKS, finished.line());
        }
        hidden.sets().forEach(name -> lineByName.put(name, finished.line()));
        finished.countersSet().forEach(name -> lineByCounter.put(name, finished.line()));
        return repeatable;
    }

    /**
     * Takes in a statement of the remaining part, and says whether it only drops what is gone anyway.
     *
     * @throws ScriptException if it needs lost state
     */
    public boolean isNeedless(ScriptStatement remaining, HiddenState hidden) {
        if (lineByName.isEmpty() && lineByCounter.isEmpty()) {
            return false;
        }
        forgetLocksEndedBy(remaining);
        StateChange change = StateChange.of(remaining);
        boolean drops = change.effect() == StateChange.Effect.DROPPED;
        if (drops && lineByName.keySet().containsAll(change.names())) {
            change.names().forEach(lineByName::remove);
            return true;
        }
        // In the old session, such a CREATE would have kept the table and its rows.
        boolean keeps = remaining.main().is(Verb.CREATE) && remaining.has(Trait.CONDITIONAL);
        String needed = lostStateReadBy(remaining, drops || keeps ? StateChange.NONE : change, hidden);
        if (needed != null) {
            throw FindingCode.CANNOT_RESUME.at(remaining.line(), "it needs " + describe(needed), remedy);
        }
        change.names().forEach(lineByName::remove);
        countersSetAgain.addAll(remaining.countersSet());
        return false;
    }

    private void forgetLocksEndedBy(ScriptStatement statement) {
        TransactionEffect effect = statement.effect();
        if (effect.isAny(
                TransactionEffect.BLOCKS_HISTORY, TransactionEffect.UNBLOCKS_HISTORY, TransactionEffect.BEGIN)) {
            lineByName.remove(TABLE_LOCKS);
        }
    }

    /** Describes something that is lost, other than a counter. */
    public Optional<String> any() {
        return lineByName.keySet().stream().findFirst().map(this::describe);
    }

    private String describe(String name) {
        return "session state from line " + lineByName.getOrDefault(name, lineByCounter.get(name))
                + " that cannot be rebuilt: " + name.replace("(", "()");
    }

    private @Nullable String lostStateReadBy(ScriptStatement statement, StateChange change, HiddenState hidden) {
        String text = lineByName.isEmpty() && lineByCounter.isEmpty() ? "" : comparable(statement.sql());
        String behind = comparable(hidden.reads());
        for (String name : lineByName.keySet()) {
            boolean read;
            if (name.startsWith(StateChange.SETTING)) {
                read = statement.effect().isWork();
            } else if (name.equals(TABLE_LOCKS) || name.equals(StateChange.UNNAMED_TABLE)) {
                read = statement.mayRemoveRows();
            } else {
                read = occurrences(name, text) > (change.names().contains(name) ? 1 : 0)
                        || occurrences(name, behind) > 0;
            }
            if (read) {
                return name;
            }
        }
        // A routine or trigger that is only being defined reads no counter.
        boolean defines = statement.main().is(Verb.CREATE)
                && !statement.main().isAbout(ObjectKind.TABLE, ObjectKind.PREPARED, ObjectKind.CURSOR);
        String evaluated = (defines ? "" : text) + " " + behind;
        for (String counter : lineByCounter.keySet()) {
            if ((!countersSetAgain.contains(counter) || hidden.unset().contains(counter))
                    && occurrences(counter, evaluated) > 0) {
                return counter;
            }
        }
        return null;
    }

    private static String comparable(String sql) {
        return sql.toLowerCase(Locale.ROOT).replaceAll("\\s++(?=\\()|(?<=@)[`'\"]", "");
    }

    private static int occurrences(String word, String text) {
        int count = 0;
        for (int at = text.indexOf(word); at >= 0 && !word.isEmpty(); at = text.indexOf(word, at + 1)) {
            int end = at + word.length();
            boolean startsWord = at == 0 || !(Cursor.isWordPart(text.charAt(at - 1)) || text.charAt(at - 1) == '@');
            if (startsWord && (word.endsWith("(") || end == text.length() || !Cursor.isWordPart(text.charAt(end)))) {
                count++;
            }
        }
        return count;
    }
}
