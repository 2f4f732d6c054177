package dev.pawl.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pawl.sql.Statement;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.postgresql.copy.CopyIn;
import org.postgresql.core.BaseConnection;
import org.postgresql.core.NativeQuery;
import org.postgresql.core.Query;
import org.postgresql.core.QueryExecutor;
import org.postgresql.core.ResultHandlerBase;
import org.postgresql.core.SqlCommand;
import org.postgresql.core.SqlCommandType;
import org.postgresql.util.PSQLException;
import org.postgresql.util.PSQLWarning;
import org.postgresql.util.ServerErrorMessage;

/**
 * Sends scripts' statements as psql does: unparsed, by the simple protocol. Even a plain JDBC Statement would turn
 * {@code ??} into {@code ?} and split the text again by the driver's own rules.
 */
final class Wire {

    private static final int FLAGS = QueryExecutor.QUERY_EXECUTE_AS_SIMPLE
            | QueryExecutor.QUERY_ONESHOT
            | QueryExecutor.QUERY_SUPPRESS_BEGIN
            | QueryExecutor.QUERY_NO_RESULTS;
    private static final int COPY_CHUNK = 32 * 1024;

    private final Connection pooled;
    private int completed;

    Wire(Connection pooled) {
        this.pooled = pooled;
    }

    BaseConnection driver() throws SQLException {
        return pooled.unwrap(BaseConnection.class);
    }

    /** Notices reach the listener as they come, and not only when a long statement ends. */
    void send(String sql, Consumer<SQLWarning> notices) throws SQLException {
        completed = 0;
        QueryExecutor executor = driver().getQueryExecutor();
        Query query =
                executor.wrap(List.of(new NativeQuery(sql, SqlCommand.createStatementTypeInfo(SqlCommandType.BLANK))));
        ResultHandlerBase handler = new ResultHandlerBase() {
            @Override
            public void handleWarning(SQLWarning warning) {
                notices.accept(warning);
            }

            @Override
            public void handleCommandStatus(String status, long updateCount, long insertOid) {
                completed++;
            }
        };
        executor.execute(query, null, handler, 0, 0, FLAGS);
    }

    /** How many statements of the text last sent have ended well. Those that return rows are not counted. */
    int completed() {
        return completed;
    }

    /** The code point of the text sent that the server points at, from 1; 0 if it points at none. */
    static int position(SQLException failure) {
        ServerErrorMessage message = serverMessage(failure);
        return message == null ? 0 : message.getPosition();
    }

    void copyIn(String sql, Statement.Rows rows, Consumer<SQLWarning> notices) throws SQLException {
        CopyIn copy = driver().getCopyAPI().copyIn(sql);
        try {
            StringBuilder chunk = new StringBuilder();
            for (String row = rows.next(); row != null; row = rows.next()) {
                if (chunk.append(row).length() >= COPY_CHUNK) {
                    write(copy, chunk);
                }
            }
            write(copy, chunk);
            copy.endCopy();
        } finally {
            if (copy.isActive()) {
                copy.cancelCopy();
            }
        }
        for (SQLWarning notice = pooled.getWarnings(); notice != null; notice = notice.getNextWarning()) {
            notices.accept(notice);
        }
        pooled.clearWarnings();
    }

    private static void write(CopyIn copy, StringBuilder chunk) throws SQLException {
        byte[] bytes = chunk.toString().getBytes(UTF_8);
        copy.writeToCopy(bytes, 0, bytes.length);
        chunk.setLength(0);
    }

    void copyOut(String sql) throws SQLException {
        try {
            driver().getCopyAPI().copyOut(sql, OutputStream.nullOutputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static boolean isWarning(SQLWarning notice) {
        ServerErrorMessage message = notice instanceof PSQLWarning warning ? warning.getServerErrorMessage() : null;
        return message != null && "WARNING".equals(message.getSeverity());
    }

    static String reason(SQLException failure) {
        ServerErrorMessage message = serverMessage(failure);
        if (message == null) {
            return String.valueOf(failure.getMessage());
        }
        return message.getMessage()
                + part("Detail", message.getDetail())
                + part("Hint", message.getHint())
                + part("Where", message.getWhere());
    }

    private static String part(String label, @Nullable String text) {
        return text == null ? "" : "\n" + label + ": " + text;
    }

    /** The line that the server points at: a place in the statement, or a row of its data. */
    static int lineOf(Statement statement, SQLException failure, int codePointsBefore) {
        ServerErrorMessage message = serverMessage(failure);
        if (message == null) {
            return statement.line();
        }
        String sql = statement.sql();
        Matcher row = Pattern.compile("(?m)^COPY .*?, line (\\d{1,9})").matcher(String.valueOf(message.getWhere()));
        if (statement.rows() != null && row.find()) {
            return statement.lineAt(sql.length()) + Integer.parseInt(row.group(1));
        }
        int codePoints = Math.min(
                Math.max(message.getPosition() - 1 - codePointsBefore, 0), sql.codePointCount(0, sql.length()));
        return statement.lineAt(sql.offsetByCodePoints(0, codePoints));
    }

    private static @Nullable ServerErrorMessage serverMessage(SQLException failure) {
        return failure instanceof PSQLException server ? server.getServerErrorMessage() : null;
    }
}
