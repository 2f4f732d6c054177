package dev.pawl.internal.sql;

/** One database's rules for reading a script. An instance reads one script, since a script can change the rules. */
public interface Syntax {

    /** Consumes one token, of at least one character, that follows the given start of a statement. */
    TokenType scan(Cursor in, Tokens statement);

    /** Whether a semicolon after these tokens ends the statement. Asked at each semicolon in turn. */
    boolean isComplete(Tokens statement);

    /**
     * Classifies the next statement, and notes what it changes about the rules.
     *
     * @throws ScriptException if the statement cannot be run faithfully
     */
    Classifier classify(Tokens statement, ScriptStatement.Place place);

    /** False once the script has changed the rules in a way that only running it can tell. */
    boolean isCertain();

    /** Whether the database's client would at this point commit each statement by itself. */
    boolean autocommits();

    /** Whether the database reads this character, which is not ASCII, as a space. */
    default boolean takesForSpace(char character) {
        return false;
    }

    /** The length of the quote around the token if that holds code which is read as SQL is, and otherwise 0. */
    default int quoteAroundCode(Tokens statement, int index) {
        return 0;
    }
}
