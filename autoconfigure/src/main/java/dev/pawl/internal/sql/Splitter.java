package dev.pawl.internal.sql;

import dev.pawl.internal.model.FindingCode;
import java.io.Reader;
import org.jspecify.annotations.Nullable;

/** Cuts text into statements, holding one at a time. */
final class Splitter {

    final ContentDigest digest = new ContentDigest();

    private final Cursor in;
    private final Syntax syntax;
    private final Markers markers;
    private final Placeholders placeholders;
    private boolean afterSql;
    private boolean skipping;

    Splitter(Reader reader, int firstLine, Syntax syntax, Markers markers, Placeholders placeholders) {
        this.in = new Cursor(reader, firstLine, placeholders);
        this.syntax = syntax;
        this.markers = markers;
        this.placeholders = placeholders;
    }

    /** The next statement, or null at the end of the text. */
    @Nullable
    Tokens next() {
        try {
            while (in.peek() != Cursor.END) {
                if (skipping) {
                    skipLine();
                    continue;
                }
                Tokens statement = readStatement();
                if (!statement.isEmpty()) {
                    digest.endStatement();
                    return statement;
                }
            }
            return null;
        } catch (OutOfMemoryError e) {
            // Only the one growing buffer failed to be allocated, so the JVM is sound.
            throw in.tooLong("does not fit in the heap");
        }
    }

    private Tokens readStatement() {
        Tokens tokens = new Tokens(in, false);
        boolean begun = false;
        boolean afterWord = false;
        boolean afterGap = false;
        while (in.peek() != Cursor.END) {
            if (!begun) {
                in.release();
            }
            int from = in.offset();
            int line = in.line();
            TokenType type = in.isAtPlaceholder() ? placeholders.take(in) : syntax.scan(in, tokens);
            if (ends(type, tokens, from, line)) {
                tokens.complete(in.text(0, from));
                return tokens;
            }
            if (type == TokenType.SPACE || type == TokenType.COMMENT) {
                afterGap = true;
                continue;
            }
            if (afterGap && afterWord && type.needsSeparation()) {
                digest.add(' ');
            }
            in.copyTo(digest, from);
            afterWord = type.needsSeparation();
            afterGap = false;
            begun = true;
            if (type != TokenType.HINT) {
                tokens.add(type, from, in.offset(), line);
                afterSql = true;
            }
        }
        int end = in.offset();
        while (end > 0 && Cursor.isSpace(in.charAt(end - 1))) {
            end--;
        }
        tokens.complete(in.text(0, end));
        return tokens;
    }

    private boolean ends(TokenType type, Tokens tokens, int from, int line) {
        return switch (type) {
            case TERMINATOR, CLIENT_COMMAND -> true;
            case SEMICOLON -> tokens.isEmpty() || syntax.isComplete(tokens);
            case COMMENT -> isMarker(in.text(from, in.offset()), line);
            default -> false;
        };
    }

    private boolean isMarker(String comment, int line) {
        placeholders.requireAllIn(skipping ? "" : comment, line);
        Markers.Meaning meaning = markers.read(comment, line, afterSql);
        if (meaning != Markers.Meaning.NONE) {
            skipping = meaning == Markers.Meaning.SKIP;
        }
        return meaning != Markers.Meaning.NONE;
    }

    private void skipLine() {
        int line = in.line();
        String text = takeLine().strip();
        if (text.startsWith("--")) {
            isMarker(text, line);
        }
    }

    /** Moves from the end of a statement to the rows that follow it. */
    void beginRows() {
        int line = in.line();
        String rest = takeLine().strip();
        if (!rest.isEmpty() && !rest.startsWith("--")) {
            throw FindingCode.MALFORMED_SQL.at(
                    line, "text follows a statement whose rows begin on the next line", "move it below the rows.");
        }
    }

    /** The next line of inline data with its line break, or null after the last. */
    @Nullable
    String nextRow(String end) {
        try {
            if (in.peek() == Cursor.END || (in.isAt(end) && isAtEndOfLine(end.length()))) {
                takeLine();
                digest.endStatement();
                return null;
            }
            String row = takeLine();
            in.copyTo(digest, 0);
            return row;
        } catch (OutOfMemoryError e) {
            throw in.tooLong("does not fit in the heap");
        }
    }

    private boolean isAtEndOfLine(int ahead) {
        int next = in.peek(ahead);
        return next == Cursor.END || next == '\n' || (next == '\r' && in.peek(ahead + 1) == '\n');
    }

    private String takeLine() {
        in.release();
        in.restOfLine();
        if (in.peek() == '\n') {
            in.advance();
        }
        return in.text(0, in.offset());
    }
}
