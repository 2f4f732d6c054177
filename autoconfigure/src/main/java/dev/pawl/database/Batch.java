package dev.pawl.database;

import dev.pawl.sql.Statement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Statements of the open transaction that wait to be sent in one round trip. */
final class Batch {

    private static final int FULL_LENGTH = 32 * 1024;

    private final Session session;
    private final Consumer<Statement> onFailure;
    private final List<Statement> statements = new ArrayList<>();
    private int length;

    Batch(Session session, Consumer<Statement> onFailure) {
        this.session = session;
        this.onFailure = onFailure;
    }

    void add(Statement statement) throws SQLException {
        statements.add(statement);
        length += statement.sql().length();
        if (length >= FULL_LENGTH) {
            send();
        }
    }

    /** Leaves the batch empty, even if one of its statements fails. */
    void send() throws SQLException {
        if (!statements.isEmpty()) {
            List<Statement> all = List.copyOf(statements);
            statements.clear();
            length = 0;
            session.executeBatch(all, onFailure);
        }
    }
}
