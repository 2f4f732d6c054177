package dev.pawl.sql;

import java.util.Map;

/** The values for {@code ${name}}. */
public final class Placeholders {

    /** For text whose placeholders have been replaced already. */
    static final Placeholders LEFT_AS_TEXT = new Placeholders(Map.of(), false);

    private final Map<String, String> values;
    private final boolean required;

    public Placeholders(Map<String, String> values) {
        this(values, true);
    }

    private Placeholders(Map<String, String> values, boolean required) {
        this.values = values;
        this.required = required;
    }

    /** The same values, where an undefined placeholder is no fault. */
    public Placeholders lenient() {
        return new Placeholders(values, false);
    }

    static boolean isNamePart(int c) {
        return (Cursor.isWordPart(c) && c != '$') || c == '-' || c == '.' || c == ':';
    }

    void require(String name, int line) {
        if (required && !values.containsKey(name)) {
            throw new ScriptException(
                    line,
                    "the placeholder ${" + name + "} has no value",
                    "set migrations.placeholders." + name + ", or correct the name.");
        }
    }

    /** Replaces each defined placeholder once: a value is never searched for further ones. */
    String replaceIn(String text) {
        int open = values.isEmpty() ? -1 : text.indexOf("${");
        if (open < 0) {
            return text;
        }
        StringBuilder replaced = new StringBuilder();
        int copied = 0;
        for (; open >= 0; open = text.indexOf("${", open + 2)) {
            int close = open + 2;
            while (close < text.length() && isNamePart(text.charAt(close))) {
                close++;
            }
            String value = text.startsWith("}", close) ? values.get(text.substring(open + 2, close)) : null;
            if (value != null) {
                replaced.append(text, copied, open).append(value);
                copied = close + 1;
            }
        }
        return replaced.append(text, copied, text.length()).toString();
    }
}
