package dev.pawl.sql;

/** One database's rules for reading a script. An instance reads one script, since a script can change the rules. */
public interface Syntax {

    /** Consumes one token, of at least one character, that follows the given start of a statement. */
    TokenType scan(Cursor in, Tokens statement);

    /** Whether a semicolon after these tokens ends the statement. Asked at each semicolon in turn. */
    boolean isComplete(Tokens statement);

    /**
     * Classifies a whole statement, and notes what it changes about the rules. Asked once for each.
     *
     * @throws ScriptException if the statement cannot be run faithfully
     */
    Role roleOf(Tokens statement);

    /** What the statement does to session state that has a name. */
    StateChange stateChange(Tokens statement);

    /**
     * The function that silently gives another value in a session that has inserted nothing; empty if there is none.
     */
    default String lastInsertFunction() {
        return "";
    }

    /** Whether lines of data follow the statement, up to a line that holds {@code \.} alone. */
    default boolean hasInlineRows(Tokens statement) {
        return false;
    }

    /** Whether the database's client would at this point commit each statement by itself. */
    default boolean autocommits() {
        return true;
    }

    /** False once the script has changed the rules in a way that only running it can tell. */
    default boolean isCertain() {
        return true;
    }
}
