package dev.pawl.mysql;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pawl.migration.Checksum;
import dev.pawl.sql.ScriptException;
import dev.pawl.sql.Statement;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.Set;

/** For a connection that is not in utf8mb4, where the driver or the server puts a question mark for what it lacks. */
final class ConnectionEncoding {

    private final MySqlDatabase database;
    private final String name;
    private final Set<Integer> carried = new HashSet<>();

    ConnectionEncoding(MySqlDatabase database, String name) {
        this.database = database;
        this.name = name;
    }

    /** Throws ScriptException if the statement would not arrive as it is written, comments aside. */
    void check(Statement statement, MySqlSyntax rules) throws SQLException {
        if (statement.sql().chars().allMatch(c -> c < 0x80)) {
            return;
        }
        Tokens tokens = Tokens.allOf(statement.sql(), rules.lexer());
        for (int i = 0; i < tokens.size(); i++) {
            for (int character : tokens.raw(i).codePoints().toArray()) {
                if (character >= 0x80 && !carried.contains(character) && !carries(character)) {
                    throw new ScriptException(
                            statement.lineAt(tokens.offset(i)),
                            "it has a character that the connection, which is in " + name + ", would garble",
                            "remove characterEncoding and connectionCollation from the URL, and any SET NAMES from"
                                    + " the pool's init SQL; or set migrations.url to a URL without them.");
                }
            }
        }
    }

    private boolean carries(int character) throws SQLException {
        String text = Character.toString(character);
        String arrived = database.jdbc().string("SELECT HEX(CONVERT('" + text + "' USING utf8mb4)) LIMIT 1");
        return arrived.equalsIgnoreCase(Checksum.hex(text.getBytes(UTF_8))) && carried.add(character);
    }
}
