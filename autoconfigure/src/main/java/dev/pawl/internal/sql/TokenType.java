package dev.pawl.internal.sql;

/** What a stretch of a script is. */
public enum TokenType {
    SPACE,
    COMMENT,
    /** Text that reaches the database and counts as content, but is no part of the grammar: an optimizer hint, say. */
    HINT,
    /** A keyword, an unquoted name or a number. */
    WORD,
    QUOTED_NAME,
    STRING,
    SYMBOL,
    /** Ends the statement if {@link Syntax#isComplete} agrees. */
    SEMICOLON,
    /** Ends the statement whatever it holds. */
    TERMINATOR,
    /** An instruction to the client that the syntax has obeyed; the database never sees it. */
    CLIENT_COMMAND;

    /** Whether a space between two such tokens changes their meaning. */
    boolean needsSeparation() {
        return this == WORD || this == QUOTED_NAME || this == STRING;
    }
}
