package dev.pawl.mysql;

import dev.pawl.database.Jdbc;
import dev.pawl.sql.Role;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Tokens;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.SQLSyntaxErrorException;
import java.sql.SQLWarning;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Sends one script's statements, so that each sees the session as the one before it left it. */
final class Sender {

    static final int LOCK_WAIT_TIMEOUT = 1205;

    private final Jdbc jdbc;
    private final SessionVariables variables;
    private final BiConsumer<Statement, String> warnings;
    private long lastNumber;
    private long rowCount;
    private @Nullable String foundRows;

    Sender(Jdbc jdbc, SessionVariables variables, BiConsumer<Statement, String> warnings) {
        this.jdbc = jdbc;
        this.variables = variables;
        this.warnings = warnings;
    }

    void send(Statement statement, MySqlSyntax rules) throws SQLException {
        String sql = withEncodingKept(statement, withCounts(statement, rules));
        try (java.sql.Statement sender = jdbc.connection().createStatement()) {
            sender.setEscapeProcessing(false);
            boolean rows = sender.execute(sql);
            for (; rows || sender.getUpdateCount() != -1; rows = sender.getMoreResults()) {
                rowCount = rows ? -1 : sender.getUpdateCount();
                if (rows && statement.role() != Role.DATA) {
                    readTableReport(statement, sender.getResultSet());
                }
            }
            for (SQLWarning warning = sender.getWarnings(); warning != null; warning = warning.getNextWarning()) {
                warnings.accept(statement, String.valueOf(warning.getMessage()));
            }
        }
        lastNumber = statement.number();
        if (statement.tokens().isAny(0, "SELECT", "WITH", "EXECUTE", "CALL")) {
            foundRows = askFoundRows();
        }
    }

    private @Nullable String askFoundRows() throws SQLException {
        try {
            return jdbc.string("SELECT FOUND_ROWS() LIMIT 1");
        } catch (SQLSyntaxErrorException removedFromThisServer) {
            return null;
        }
    }

    /** Any statement of Pawl's or the driver's resets these counts, so the script's own are written in. */
    private String withCounts(Statement statement, MySqlSyntax rules) {
        Tokens s = statement.tokens();
        boolean evaluatesNow =
                s.isAny(0, "SET", "SELECT", "DO", "INSERT", "REPLACE", "UPDATE", "DELETE", "CALL", "WITH")
                        || (s.is(0, "CREATE") && s.is(MySqlRoles.objectKind(s), "TABLE"));
        String sql = statement.sql();
        if (evaluatesNow && s.mentions("ROW_COUNT")) {
            // A statement in between was BEGIN, COMMIT or the like.
            long count = statement.number() == lastNumber + 1 ? rowCount : 0;
            sql = Tokens.allOf(sql, rules.lexer()).withCallsReplaced("ROW_COUNT", "CAST(" + count + " AS SIGNED)");
        }
        if (evaluatesNow && foundRows != null && s.mentions("FOUND_ROWS")) {
            sql = Tokens.allOf(sql, rules.lexer()).withCallsReplaced("FOUND_ROWS", "CAST(" + foundRows + " AS SIGNED)");
        }
        return sql;
    }

    /** Pawl has decoded the file, and the driver goes on in its own encoding whatever a dump says about its bytes. */
    private String withEncodingKept(Statement statement, String sql) {
        Tokens s = statement.tokens();
        boolean changesEncoding = s.is(0, "SET")
                && Assignment.in(s).stream()
                        .anyMatch(each -> !each.global()
                                && each.name().matches("names|character|charset|character_set_(client|results)"));
        return changesEncoding
                ? sql + "\n, SESSION " + variables.assignmentOf("character_set_client") + ", SESSION "
                        + variables.assignmentOf("character_set_results")
                : sql;
    }

    /**
     * OPTIMIZE TABLE and its like report errors as rows, without a code. The client goes on after one, and so does
     * Pawl, unless the work was broken off.
     */
    private void readTableReport(Statement statement, ResultSet rows) throws SQLException {
        ResultSetMetaData columns = rows.getMetaData();
        boolean isReport =
                columns.getColumnCount() == 4 && columns.getColumnLabel(3).equals("Msg_type");
        while (isReport && rows.next()) {
            String text = String.valueOf(rows.getString(4));
            if (!"error".equalsIgnoreCase(rows.getString(3))) {
                continue;
            }
            if (text.matches("(?is).*(timeout|interrupted|deadlock).*")
                    || !variables.valueOf("lc_messages").startsWith("en")) {
                throw new SQLException(text, "HY000", text.startsWith("Lock wait timeout") ? LOCK_WAIT_TIMEOUT : 0);
            }
            warnings.accept(statement, text);
        }
    }
}
