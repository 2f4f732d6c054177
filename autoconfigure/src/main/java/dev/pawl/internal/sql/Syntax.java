package dev.pawl.internal.sql;

import java.util.List;
import org.jspecify.annotations.Nullable;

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
    TransactionEffect effectOf(Tokens statement);

    /** What the statement does to session state that has a name. */
    StateChange stateChange(Tokens statement);

    /**
     * The session's counters that the statement sets in passing, such as the last inserted id: in lower case, and a
     * function with its opening parenthesis.
     */
    default List<String> countersSetBy(Tokens statement) {
        return List.of();
    }

    /** Where the statement sends later names that have no schema: null if it does not, and empty if it is unclear. */
    default @Nullable String defaultSchemaSetBy(Tokens statement) {
        return null;
    }

    /** Whether the database reads this character, which is not ASCII, as a space. */
    default boolean takesForSpace(char character) {
        return false;
    }

    /** Whether the token is a keyword for what holds tables. */
    default boolean isSchemaKeyword(Tokens statement, int index) {
        return statement.is(index, "SCHEMA");
    }

    /** Whether the database's client would take this BEGIN into the transaction that is open, and not commit that. */
    default boolean joinsOpenTransaction(Tokens begin) {
        return false;
    }

    /** Whether the script's own transaction, as far as it is classified, may need what precedes its BEGIN committed. */
    default boolean mayNeedCommitBeforeBlock() {
        return false;
    }

    /** Whether the database may turn out to demand a commit before the statement that was last classified. */
    default boolean mayDemandCommit() {
        return false;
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
