package dev.pawl.internal.sql;

import dev.pawl.internal.model.FindingCode;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The values for {@code ${name}}. Names match in any case, since environment variables give them in lower case. */
public final class Placeholders {

    /** For text in which {@code ${name}} means nothing, or no longer does. */
    public static final Placeholders NONE = new Placeholders(Map.of(), Rule.TEXT, Map::of);

    /** Where a placeholder must have a value. */
    public enum Rule {
        /** Nowhere, and none is replaced. */
        TEXT,
        /** Outside quotes and comments. */
        NEEDED_IN_SQL,
        /** Inside them too, as in Flyway. */
        NEEDED_EVERYWHERE
    }

    private final Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Rule rule;
    private final Supplier<Map<String, String>> databasesOwn;
    private boolean askedDatabase;

    /** The database is asked for its values only under {@link Rule#NEEDED_EVERYWHERE}, if a name has no other. */
    public Placeholders(Map<String, String> values, Rule rule, Supplier<Map<String, String>> databasesOwn) {
        this.rule = rule;
        this.databasesOwn = databasesOwn;
        this.values.putAll(values);
    }

    /** If not, what was read with these values holds for any database. */
    public boolean hasAskedDatabase() {
        return askedDatabase;
    }

    private @Nullable String valueOf(String name) {
        if (rule == Rule.NEEDED_EVERYWHERE && !askedDatabase && !values.containsKey(name)) {
            askedDatabase = true;
            databasesOwn.get().forEach(values::putIfAbsent);
        }
        return values.get(name);
    }

    static boolean isNamePart(int c) {
        return (Cursor.isWordPart(c) && c != '$') || c == '-' || c == '.' || c == ':';
    }

    /** Checks a placeholder that stands in SQL. */
    void require(String name, int line) {
        if (rule != Rule.TEXT && valueOf(name) == null) {
            throw FindingCode.MISSING_PLACEHOLDER.at(
                    line,
                    "the placeholder ${" + name + "} has no value",
                    "set {migrations}.placeholders." + name + ", or correct the name. If it is no placeholder, set"
                            + " {migrations}.placeholder-replacement=false.");
        }
    }

    /** Checks text that may hold placeholders in quotes or comments. */
    void requireAllIn(String text, int firstLine) {
        int open = rule == Rule.NEEDED_EVERYWHERE ? text.indexOf("${") : -1;
        for (; open >= 0; open = text.indexOf("${", open + 2)) {
            String name = nameAt(text, open);
            if (!name.isEmpty() && valueOf(name) == null) {
                require(name, firstLine + Cursor.lineBreaksIn(text, 0, open));
            }
        }
    }

    /** Replaces each defined placeholder once: a value is never searched for further ones. */
    public String replaceIn(String text) {
        int open = rule == Rule.TEXT ? -1 : text.indexOf("${");
        if (open < 0) {
            return text;
        }
        StringBuilder replaced = new StringBuilder();
        int copied = 0;
        for (; open >= 0; open = text.indexOf("${", open + 2)) {
            String name = nameAt(text, open);
            String value = name.isEmpty() ? null : valueOf(name);
            if (value != null) {
                replaced.append(text, copied, open).append(value);
                copied = open + name.length() + "${}".length();
            }
        }
        return replaced.append(text, copied, text.length()).toString();
    }

    /** Empty if no placeholder opens there after all. */
    private static String nameAt(String text, int open) {
        int close = open + 2;
        while (close < text.length() && isNamePart(text.charAt(close))) {
            close++;
        }
        return text.startsWith("}", close) ? text.substring(open + 2, close) : "";
    }
}
