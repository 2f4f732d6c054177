package dev.pawl.internal.sql;

import java.util.Locale;

/**
 * A name in a statement, without quotes.
 *
 * @param schema empty if the statement names none
 * @param written with its schema and quotes
 */
public record ObjectName(String schema, String name, String written) {

    public static final ObjectName NONE = of("");

    public static ObjectName of(String name) {
        return new ObjectName("", name, name);
    }

    public String lowerCase() {
        return name.toLowerCase(Locale.ROOT);
    }

    /** Two names of one object are equal once they are placed in the session's default schema. */
    public ObjectName placedIn(String defaultSchema) {
        return new ObjectName(schema.isEmpty() ? defaultSchema : schema, name, "");
    }
}
