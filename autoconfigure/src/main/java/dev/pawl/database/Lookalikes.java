package dev.pawl.database;

import dev.pawl.sql.Statement;
import dev.pawl.sql.Syntax;
import dev.pawl.sql.TokenType;
import dev.pawl.sql.Tokens;
import java.util.Locale;

/** Characters that a word processor or a web page puts into SQL, and that look like the ones that were meant. */
final class Lookalikes {

    private Lookalikes() {}

    /** Names the first that stands outside quotes and comments, in a whole sentence; empty if there is none. */
    static String in(Statement statement, Syntax syntax) {
        Tokens tokens = Tokens.allOf(statement.written().text(), syntax);
        for (int i = 0; i < tokens.size(); i++) {
            String word = tokens.type(i) == TokenType.WORD ? tokens.raw(i) : "";
            for (int at = 0; at < word.length(); at++) {
                char character = word.charAt(at);
                if (!describe(character).isEmpty()) {
                    return String.format(
                            Locale.ROOT,
                            "Line %d has U+%04X, %s.",
                            statement.lineAt(tokens.offset(i)),
                            (int) character,
                            describe(character));
                }
            }
        }
        return "";
    }

    private static String describe(char character) {
        return switch (Character.getType(character)) {
            case Character.SPACE_SEPARATOR, Character.LINE_SEPARATOR ->
                (character == '\u00A0' ? "a no-break space" : "a typographic space")
                        + ", which SQL takes for a letter; type a plain space";
            case Character.FORMAT -> "an invisible character, which SQL takes for a letter; delete it";
            case Character.INITIAL_QUOTE_PUNCTUATION, Character.FINAL_QUOTE_PUNCTUATION ->
                "a typographic quote, which SQL takes for a letter; type a straight quote";
            case Character.DASH_PUNCTUATION -> "a typographic dash, which SQL takes for a letter; type a hyphen";
            default -> "";
        };
    }
}
