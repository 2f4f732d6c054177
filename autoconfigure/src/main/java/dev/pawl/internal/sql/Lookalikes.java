package dev.pawl.internal.sql;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Characters that a word processor or a web page puts into SQL, and that look like the ones that were meant. */
public final class Lookalikes {

    private Lookalikes() {}

    /**
     * Names the first that stands outside quotes and comments, in a whole sentence. Empty if there is none, or if the
     * failure is about neither syntax nor a name.
     */
    public static String in(ScriptStatement statement, Syntax syntax, @Nullable String state) {
        if (state != null && !state.matches("(42|3F|90).*")) {
            return "";
        }
        String text = statement.written();
        int at = find(text, syntax);
        if (at < 0) {
            return "";
        }
        char found = text.charAt(at);
        return String.format(
                Locale.ROOT, "Line %d has U+%04X, %s.", statement.lineAt(at), (int) found, describe(found));
    }

    /** The offset of the first, or -1. */
    private static int find(String code, Syntax syntax) {
        Tokens tokens = Tokens.allOf(code, syntax);
        for (int i = 0; i < tokens.size(); i++) {
            String token = tokens.raw(i);
            int tag = syntax.quoteAroundCode(tokens, i);
            int inCode = tag > 0 ? find(token.substring(tag, token.length() - tag), syntax) : -1;
            if (inCode >= 0) {
                return tokens.offset(i) + tag + inCode;
            }
            for (int at = 0; tokens.type(i) == TokenType.WORD && at < token.length(); at++) {
                if (!describe(token.charAt(at)).isEmpty() && !syntax.takesForSpace(token.charAt(at))) {
                    return tokens.offset(i) + at;
                }
            }
        }
        return -1;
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
