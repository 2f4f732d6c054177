package dev.pawl.internal.sql;

import dev.pawl.internal.model.Position;
import dev.pawl.internal.model.Secrets;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * One statement of a script.
 *
 * @param number its place in the script, from 1
 * @param start the point just before it
 * @param tokens what is sent, with placeholders replaced
 * @param written what the file says, with no placeholder's value in it
 * @param rows the lines of data that follow it; absent for most statements
 */
public record ScriptStatement(
        long number,
        Position start,
        TransactionEffect effect,
        Tokens tokens,
        Tokens written,
        @Nullable InlineRows rows) {

    private static final int LINES_SHOWN = 8;
    private static final int WIDTH_SHOWN = 160;

    public String sql() {
        return tokens.text();
    }

    public int line() {
        return written.line();
    }

    /** Whether a COMMIT or ROLLBACK opens the next transaction at once. */
    public boolean chains() {
        return tokens.contains("AND", "CHAIN");
    }

    /** Whether it may delete rows, or take away the table or column that holds them. */
    public boolean mayRemoveRows() {
        return effect == TransactionEffect.CALL
                || tokens.isAny(0, "DELETE", "TRUNCATE", "RENAME")
                || (tokens.is(0, "DROP") && !tokens.isAny(1, "TEMPORARY", "PREPARE"))
                || tokens.has(0, "CREATE", "OR", "REPLACE", "TABLE")
                || (tokens.is(0, "ALTER") && tokens.contains("DROP"));
    }

    /** The line on which a character of {@link #sql()} stands; the first line if placeholders have moved it. */
    public int lineAt(int offset) {
        String text = written.text();
        int line = line();
        int end = text.equals(sql()) ? Math.min(offset, text.length()) : 0;
        for (int i = written.offset(0); i < end; i++) {
            line += text.charAt(i) == '\n' ? 1 : 0;
        }
        return line;
    }

    /** A few numbered lines that include the given one, safe to show. */
    public String excerpt(int focus) {
        // A row of inline data lies past the statement's own lines.
        int first = focus > lineAt(Integer.MAX_VALUE) ? line() : Math.max(line(), focus - LINES_SHOWN / 2);
        List<String> lines = Secrets.hidePasswords(written.text().substring(written.offset(0)))
                .lines()
                .skip(first - line())
                .limit(LINES_SHOWN + 1)
                .toList();
        StringJoiner excerpt = new StringJoiner("\n");
        for (int i = 0; i < lines.size(); i++) {
            String text = i == LINES_SHOWN ? "..." : lines.get(i).stripTrailing();
            String shown = text.length() > WIDTH_SHOWN ? text.substring(0, WIDTH_SHOWN) + "..." : text;
            excerpt.add(String.format(Locale.ROOT, "%5d | %s", first + i, shown));
        }
        return excerpt.toString();
    }

    @Override
    public String toString() {
        return "statement " + number + " (line " + line() + ")";
    }
}
