package dev.pawl.internal.sql;

import dev.pawl.migration.Problem;

/** A fault in a script's text, found without running it. */
public final class ScriptException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final int line;
    private final String action;

    public ScriptException(int line, String fault, String action) {
        super(fault);
        this.line = line;
        this.action = action;
    }

    public int line() {
        return line;
    }

    public Problem in(String script) {
        return new Problem("Migration " + script + " is refused at line " + line + ": " + getMessage() + ".", action);
    }
}
