package dev.pawl.internal.sql;

import java.util.Map;
import java.util.TreeMap;

/** The values for {@code ${name}}. Names match in any case, since environment variables give them in lower case. */
public final class Placeholders {

    /** For text in which {@code ${name}} means nothing, or no longer does. */
    public static final Placeholders NONE = new Placeholders(Map.of(), Rule.TEXT);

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

    public Placeholders(Map<String, String> values, Rule rule) {
        this.rule = rule;
        if (rule != Rule.TEXT) {
            this.values.putAll(values);
        }
    }

    static boolean isNamePart(int c) {
        return (Cursor.isWordPart(c) && c != '$') || c == '-' || c == '.' || c == ':';
    }

    /** Checks a placeholder that stands in SQL. */
    void require(String name, int line) {
        if (rule != Rule.TEXT && !values.containsKey(name)) {
            throw new ScriptException(
                    line,
                    "the placeholder ${" + name + "} has no value",
                    "set migrations.placeholders." + name + ", or correct the name. If it is no placeholder, set"
                            + " migrations.placeholder-replacement=false.");
        }
    }

    /** Checks text that may hold placeholders in quotes or comments. */
    void requireAllIn(String text, int firstLine) {
        for (int open = rule == Rule.NEEDED_EVERYWHERE ? text.indexOf("${") : -1;
                open >= 0;
                open = text.indexOf("${", open + 2)) {
            String name = nameAt(text, open);
            if (!name.isEmpty() && !values.containsKey(name)) {
                require(
                        name,
                        firstLine
                                + (int) text.chars()
                                        .limit(open)
                                        .filter(c -> c == '\n')
                                        .count());
            }
        }
    }

    /** Replaces each defined placeholder once: a value is never searched for further ones. */
    public String replaceIn(String text) {
        int open = values.isEmpty() ? -1 : text.indexOf("${");
        if (open < 0) {
            return text;
        }
        StringBuilder replaced = new StringBuilder();
        int copied = 0;
        for (; open >= 0; open = text.indexOf("${", open + 2)) {
            String name = nameAt(text, open);
            String value = values.get(name);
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
