package dev.pawl.internal.model;

/** A fault on a line of a script, found without running it. */
public final class ScriptException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final Finding fault;

    ScriptException(FindingCode code, int line, String fault, String action) {
        super(fault);
        this.fault = code.error(fault, action).in("", line);
    }

    /** Its description is a clause, such as "unterminated string". */
    public Finding fault() {
        return fault;
    }

    public int line() {
        return fault.line();
    }

    public Finding in(String script) {
        return fault.between("Migration " + script + " is refused at line " + line() + ": ", ".")
                .in(script, line());
    }
}
