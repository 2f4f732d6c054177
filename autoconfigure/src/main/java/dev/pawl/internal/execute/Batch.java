package dev.pawl.internal.execute;

import dev.pawl.internal.dialect.Session;
import dev.pawl.internal.sql.ScriptStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;

/** Statements of the open transaction that wait to be sent in one round trip. */
final class Batch {

    private static final int FULL_LENGTH = 32 * 1024;

    private final Session session;
    private final List<ScriptStatement> statements = new ArrayList<>();
    private int length;

    Batch(Session session) {
        this.session = session;
    }

    void add(ScriptStatement statement) throws SQLException {
        statements.add(statement);
        length += statement.sql().length();
        if (length >= FULL_LENGTH) {
            send();
        }
    }

    /** Leaves the batch empty, even if one of its statements fails. */
    void send() throws SQLException {
        if (!statements.isEmpty()) {
            List<ScriptStatement> all = List.copyOf(statements);
            statements.clear();
            length = 0;
            session.sendAll(all);
        }
    }
}
