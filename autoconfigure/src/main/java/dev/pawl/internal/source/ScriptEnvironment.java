package dev.pawl.internal.source;

import java.util.Map;
import java.util.function.Supplier;

/** The little that a script needs to know of the one database that it is to run on. */
public record ScriptEnvironment(String historySchema, Supplier<Map<String, String>> builtInPlaceholders) {

    /** Until {@link Sources#in} gives a real one. */
    static final ScriptEnvironment NONE = new ScriptEnvironment("", Map::of);
}
