package dev.pawl.sqlite;

import dev.pawl.database.Jdbc;
import dev.pawl.sql.Tokens;
import java.sql.SQLException;
import java.util.Properties;
import org.sqlite.jdbc4.JDBC4Connection;

/** A connection to a throwaway database, on which a statement that names a file gets a copy of that file. */
final class ScratchConnection extends JDBC4Connection {

    private final ScratchFiles files;

    /** Takes a name as SQLite does. */
    ScratchConnection(String name, ScratchFiles files) throws SQLException {
        super(SqliteUrl.PREFIX + name, name, new Properties());
        this.files = files;
    }

    static boolean namesFile(Tokens statement) {
        return statement.is(0, "ATTACH") || (statement.is(0, "VACUUM") && statement.contains("INTO"));
    }

    /** Such a statement, with the copy's name in place of the expression that gives the file's. */
    String redirected(Tokens s) throws SQLException {
        boolean attach = s.is(0, "ATTACH");
        int from = attach ? s.skip(1, "DATABASE") : s.find(0, "INTO") + 1;
        int to = from;
        while (to < s.size() && !s.is(to, "AS")) {
            to = Math.max(to + 1, s.skipParentheses(to));
        }
        if (to == from) {
            return s.text();
        }
        int end = to < s.size() ? s.offset(to) : s.text().length();
        // A name by itself counts as a string here.
        String name = to == from + 1 && !s.is(from, "NULL")
                ? s.unquoted(from)
                : new Jdbc(this).string("SELECT " + s.text().substring(s.offset(from), end));
        return s.text().substring(0, s.offset(from)) + " '"
                + files.standInFor(name).replace("'", "''") + "' " + s.text().substring(end);
    }
}
