package dev.pawl.internal.sql;

import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.MigratorConfig.Naming;
import dev.pawl.internal.model.ScriptException;
import dev.pawl.migration.NamingSettings;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The values for {@code ${name}}. Names match in any case, since environment variables give them in lower case. */
public final class Placeholders {

    /** For text in which {@code ${name}} means nothing, or no longer does. */
    public static final Placeholders NONE =
            new Placeholders(Map.of(), Rule.TEXT, Naming.of(new NamingSettings()), Map::of);

    private static final int MAX_LENGTH = 200;

    /** Where a placeholder must have a value. */
    public enum Rule {
        /** Nowhere, and none is replaced. */
        TEXT,
        /** Outside quotes and comments. */
        NEEDED_IN_SQL,
        /** Inside them too, as in Flyway. */
        NEEDED_EVERYWHERE
    }

    final String prefix;

    private final Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final Rule rule;

    private final String suffix;
    private final String builtInPrefix;
    private final Supplier<Map<String, String>> builtIn;
    private boolean askedDatabase;
    private boolean gaveTime;

    /** The built-in values are asked for only under {@link Rule#NEEDED_EVERYWHERE}, if a name has no other. */
    public Placeholders(Map<String, String> values, Rule rule, Naming naming, Supplier<Map<String, String>> builtIn) {
        this.rule = rule;
        this.prefix = rule == Rule.TEXT ? "${" : naming.placeholderPrefix();
        this.suffix = rule == Rule.TEXT ? "}" : naming.placeholderSuffix();
        this.builtInPrefix = "flyway" + naming.placeholderSeparator();
        this.builtIn = builtIn;
        this.values.putAll(values);
    }

    /** If not, what was read with these values holds for any database. */
    public boolean hasAskedDatabase() {
        return askedDatabase;
    }

    /** Whether it has given the time of the run, which is another at every start. */
    public boolean hasGivenTime() {
        return gaveTime;
    }

    private @Nullable String valueOf(String name) {
        if (rule == Rule.NEEDED_EVERYWHERE && !askedDatabase && !values.containsKey(name)) {
            askedDatabase = true;
            builtIn.get().forEach((own, value) -> values.putIfAbsent(builtInPrefix + own, value));
        }
        gaveTime |= askedDatabase && name.equalsIgnoreCase(builtInPrefix + "timestamp");
        return values.get(name);
    }

    /** A bare "${" ends a word too, which stored checksums rely on. Another prefix may be any text. */
    boolean mayBeAt(Cursor in) {
        return in.isAt(prefix) && (prefix.equals("${") || lengthAt(in) > 0);
    }

    private int lengthAt(Cursor in) {
        int end = prefix.length();
        while (end < MAX_LENGTH && !in.isAt(end, suffix) && isNamePart(in.peek(end))) {
            end++;
        }
        return end > prefix.length() && in.isAt(end, suffix) ? end + suffix.length() : 0;
    }

    /** Consumes what {@link #mayBeAt} has found between a statement's tokens. */
    TokenType take(Cursor in) {
        int line = in.line();
        int length = lengthAt(in);
        if (length == 0) {
            return in.take(1, TokenType.SYMBOL);
        }
        int start = in.offset() + prefix.length();
        in.take(length, TokenType.WORD);
        String name = in.text(start, in.offset() - suffix.length());
        if (rule == Rule.NEEDED_IN_SQL && valueOf(name) == null) {
            throw missing(name, line);
        }
        return TokenType.WORD;
    }

    private boolean isNamePart(int c) {
        return (Cursor.isWordPart(c) && c != '$') || c == '-' || c == '.' || c == ':' || builtInPrefix.indexOf(c) >= 0;
    }

    private ScriptException missing(String name, int line) {
        return FindingCode.MISSING_PLACEHOLDER.at(
                line,
                "the placeholder " + prefix + name + suffix + " has no value",
                "set {migrations}.placeholders" + (name.matches("[\\w.-]+") ? "." + name : "[" + name + "]")
                        + ", or correct the name. If it is no placeholder, set"
                        + " {migrations}.placeholder-replacement=false.");
    }

    /** Checks text that may hold placeholders in quotes or comments. */
    void requireAllIn(String text, int firstLine) {
        for (int open = rule == Rule.NEEDED_EVERYWHERE ? nextIn(text, 0) : -1; open >= 0; ) {
            String name = nameAt(text, open);
            if (!name.isEmpty() && valueOf(name) == null) {
                throw missing(name, firstLine + Cursor.lineBreaksIn(text, 0, open));
            }
            open = nextIn(text, open + prefix.length() + (name.isEmpty() ? 0 : name.length() + suffix.length()));
        }
    }

    /** Replaces each defined placeholder once: a value is never searched for further ones. */
    public String replaceIn(String text) {
        int open = rule == Rule.TEXT ? -1 : nextIn(text, 0);
        if (open < 0) {
            return text;
        }
        StringBuilder replaced = new StringBuilder();
        int copied = 0;
        for (; open >= 0; open = nextIn(text, Math.max(copied, open + prefix.length()))) {
            String name = nameAt(text, open);
            String value = name.isEmpty() ? null : valueOf(name);
            if (value != null) {
                replaced.append(text, copied, open).append(value);
                copied = open + prefix.length() + name.length() + suffix.length();
            }
        }
        return replaced.append(text, copied, text.length()).toString();
    }

    /** Flyway passes over the character at which a prefix breaks off, so that it sees no placeholder in $${x}. */
    private int nextIn(String text, int from) {
        int found = text.indexOf(prefix, from);
        for (int at = from; rule == Rule.NEEDED_EVERYWHERE && at < found; ) {
            int matched = 0;
            while (text.charAt(at + matched) == prefix.charAt(matched)) {
                matched++;
            }
            at += matched + 1;
            found = at > found ? text.indexOf(prefix, at) : found;
        }
        return found;
    }

    /** Empty if no placeholder opens there after all. */
    private String nameAt(String text, int open) {
        int start = open + prefix.length();
        int end = start;
        while (end < text.length() && !text.startsWith(suffix, end) && isNamePart(text.charAt(end))) {
            end++;
        }
        if (text.startsWith(suffix, end)) {
            return text.substring(start, end);
        }
        // For Flyway any character may be in a name. Such a name counts only if it is defined.
        for (String name : rule == Rule.NEEDED_EVERYWHERE ? values.keySet() : Set.<String>of()) {
            if (text.startsWith(name + suffix, start)) {
                return name;
            }
        }
        return "";
    }
}
