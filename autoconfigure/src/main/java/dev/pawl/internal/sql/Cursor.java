package dev.pawl.internal.sql;

import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.ScriptException;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * A window onto a script that holds the statement being read and no more, with the moves that every dialect's tokens
 * are made of. Offsets count from the start of that statement.
 */
public final class Cursor {

    public static final int END = -1;

    /** Room for a statement of 64 MB and its terminator. */
    static final int MAX_WINDOW = 64 * 1024 * 1024 + 1024;

    private final Reader reader;
    private final Placeholders placeholders;
    private final char placeholderStart;
    private char[] window = new char[2048];
    private int start;
    private int position;
    private int limit;
    private int line;
    private int startLine;
    private boolean exhausted;

    Cursor(Reader reader, int firstLine, Placeholders placeholders) {
        this.reader = reader;
        this.placeholders = placeholders;
        this.placeholderStart = placeholders.prefix.charAt(0);
        this.line = firstLine;
        this.startLine = firstLine;
    }

    public int line() {
        return line;
    }

    public int peek() {
        return position < limit ? window[position] : peek(0);
    }

    public int peek(int ahead) {
        while (position + ahead >= limit) {
            if (!fill()) {
                return END;
            }
        }
        return window[position + ahead];
    }

    public boolean isAt(String text) {
        return isAt(0, text);
    }

    boolean isAt(int ahead, String text) {
        for (int i = 0; i < text.length(); i++) {
            if (peek(ahead + i) != text.charAt(i)) {
                return false;
            }
        }
        return true;
    }

    /** Whether the next word is this upper-case keyword, in any case. */
    public boolean isAtWord(String keyword) {
        for (int i = 0; i < keyword.length(); i++) {
            if (upper(peek(i)) != keyword.charAt(i)) {
                return false;
            }
        }
        return !isWordPart(peek(keyword.length()));
    }

    /** Consumes the character that was just peeked at. */
    public void advance() {
        if (window[position++] == '\n') {
            line++;
        }
    }

    /** Consumes characters that were peeked at, as one token. */
    public TokenType take(int length, TokenType type) {
        for (int i = 0; i < length; i++) {
            advance();
        }
        return type;
    }

    /** Consumes white space, a word, a semicolon or a single other character. */
    public TokenType plainToken() {
        int first = peek();
        if (isSpace(first)) {
            do {
                advance();
            } while (isSpace(peek()));
            return TokenType.SPACE;
        }
        if (isWordPart(first)) {
            do {
                position++;
            } while (isWordPart(peek()) && !isAtPlaceholder());
            return TokenType.WORD;
        }
        return take(1, first == ';' ? TokenType.SEMICOLON : TokenType.SYMBOL);
    }

    /** Consumes up to the end of the line, but not the line break. */
    public String restOfLine() {
        int from = offset();
        while (peek() != '\n' && peek() != END) {
            position++;
        }
        return text(from, offset());
    }

    public TokenType lineComment() {
        restOfLine();
        return TokenType.COMMENT;
    }

    /** Consumes a comment that ends at the first closing mark. */
    public TokenType blockComment() {
        return enclosed("/*", "*/", "comment", peek(2) == '+' ? TokenType.HINT : TokenType.COMMENT);
    }

    /** Consumes a comment in which further comments may open and close. */
    public TokenType nestedComment() {
        int opened = line;
        TokenType type = peek(2) == '+' ? TokenType.HINT : TokenType.COMMENT;
        long depth = 0;
        do {
            if (peek() == END) {
                throw unterminated("comment", opened);
            }
            int change = isAt("/*") ? 1 : isAt("*/") ? -1 : 0;
            take(change == 0 ? 1 : 2, type);
            depth += change;
        } while (depth > 0);
        return type;
    }

    /** Consumes text between two marks, in which nothing is escaped. */
    public TokenType enclosed(String open, String close, String what, TokenType type) {
        int opened = line;
        take(open.length(), type);
        while (!isAt(close)) {
            if (peek() == END) {
                throw unterminated(what, opened);
            }
            advance();
        }
        return take(close.length(), type);
    }

    /** Consumes text in the quotes that the cursor is at. A doubled quote stands for itself. */
    public TokenType quoted(TokenType type) {
        return quoted(type, END);
    }

    /** As {@link #quoted(TokenType)}, where an escape character also protects whatever follows it. */
    public TokenType quoted(TokenType type, int escape) {
        int opened = line;
        int quote = peek();
        advance();
        for (int next = peek(); next != END; next = peek()) {
            advance();
            if (next == quote && peek() != quote) {
                return type;
            }
            if ((next == quote || next == escape) && peek() != END) {
                advance();
            }
        }
        throw unterminatedQuote(type == TokenType.STRING ? "string" : "quoted name", opened, quote);
    }

    /** A typographic quote closes nothing, so the quotes after it pair up wrongly, and the last is left open. */
    private ScriptException unterminatedQuote(String what, int opened, int quote) {
        String lookalikes = quote == '"' ? "\u201C\u201D" : "\u2018\u2019";
        int at = startLine;
        for (int i = start; i < position && at <= opened; i++) {
            // One that a letter follows is an apostrophe, or opens a quotation.
            if (lookalikes.indexOf(window[i]) >= 0 && (i + 1 == position || !Character.isLetter(window[i + 1]))) {
                String seen = String.format(Locale.ROOT, "Line %d has U+%04X", at, (int) window[i]);
                return FindingCode.MALFORMED_SQL.at(
                        opened,
                        "unterminated " + what + ". " + seen + ", a typographic quote, which closes nothing",
                        "type a straight quote there, or close the " + what + " that begins on line " + opened + ".");
            }
            at += window[i] == '\n' ? 1 : 0;
        }
        return unterminated(what, opened);
    }

    public static ScriptException unterminated(String what, int line) {
        return FindingCode.MALFORMED_SQL.at(
                line, "unterminated " + what, "close the " + what + " that begins on that line.");
    }

    public boolean isAtPlaceholder() {
        return peek() == placeholderStart && placeholders.mayBeAt(this);
    }

    public static boolean isSpace(int c) {
        return c == ' ' || (c >= '\t' && c <= '\r');
    }

    public static boolean isWordPart(int c) {
        boolean letter = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c >= 0x80;
        return letter || (c >= '0' && c <= '9') || c == '_' || c == '$';
    }

    static int lineBreaksIn(String text, int from, int to) {
        return (int)
                IntStream.range(from, to).filter(at -> text.charAt(at) == '\n').count();
    }

    static int upper(int c) {
        return c >= 'a' && c <= 'z' ? c - ('a' - 'A') : c;
    }

    /** Lets go of everything that has been consumed. */
    void release() {
        start = position;
        startLine = line;
    }

    int offset() {
        return position - start;
    }

    char charAt(int offset) {
        return window[start + offset];
    }

    String text(int from, int to) {
        return new String(window, start + from, to - from);
    }

    void copyTo(ContentDigest digest, int from) {
        for (int i = start + from; i < position; i++) {
            digest.add(window[i]);
        }
    }

    private boolean fill() {
        if (exhausted) {
            return false;
        }
        if (window.length - limit < 2) {
            makeRoom();
        }
        try {
            int count = reader.read(window, limit, window.length - limit);
            exhausted = count < 0;
            limit += Math.max(count, 0);
            return !exhausted;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void makeRoom() {
        int kept = limit - start;
        if (kept >= MAX_WINDOW - 2) {
            throw tooLong("is longer than 64 MB");
        }
        char[] target = window;
        if (kept > window.length / 2 && window.length < MAX_WINDOW) {
            int doubled = window.length * 2;
            target = new char[doubled > MAX_WINDOW / 2 + 1024 ? MAX_WINDOW : doubled];
        }
        System.arraycopy(window, start, target, 0, kept);
        window = target;
        position -= start;
        limit = kept;
        start = 0;
    }

    ScriptException tooLong(String how) {
        return FindingCode.MALFORMED_SQL.at(
                startLine,
                "the statement that begins there " + how,
                "look for a quote or comment that is never closed, or split the statement. One statement may have"
                        + " 64 MB, given a heap of about ten times its size.");
    }
}
