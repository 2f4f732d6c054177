package dev.pawl.postgresql;

import dev.pawl.sql.Statement;
import java.util.ArrayList;
import java.util.List;

/** The statements of the open transaction, kept for as long as they could be sent again. */
final class Transcript {

    private static final int MAX_LENGTH = 1 << 20;

    private final List<Statement> statements = new ArrayList<>();
    private Trace worst = Trace.NONE;
    private int size;
    private long length;

    void add(Statement statement, Trace trace) {
        size++;
        length += statement.sql().length();
        if (trace == Trace.UNKNOWN || length > MAX_LENGTH) {
            addCode();
        } else if (isWhole()) {
            statements.add(statement);
            worst = trace.compareTo(worst) > 0 ? trace : worst;
        }
    }

    /** Notes work that cannot be done again. */
    void addCode() {
        worst = Trace.UNKNOWN;
        statements.clear();
    }

    int size() {
        return size;
    }

    /** Whether every statement is kept, and has left no more than numbers taken from sequences. */
    boolean isWhole() {
        return worst != Trace.UNKNOWN;
    }

    /** Whether every statement is kept, and a rollback takes back all that it did. */
    boolean leftNothing() {
        return worst == Trace.NONE;
    }

    /** Returns what it held. */
    List<Statement> clear() {
        List<Statement> all = List.copyOf(statements);
        statements.clear();
        worst = Trace.NONE;
        size = 0;
        length = 0;
        return all;
    }
}
