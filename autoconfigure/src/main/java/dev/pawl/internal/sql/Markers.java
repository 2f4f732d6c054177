package dev.pawl.internal.sql;

/** Recognises the comments that are instructions to the migration tool. */
public interface Markers {

    Markers NONE = (comment, line, afterSql) -> Meaning.NONE;

    /**
     * Reads one comment.
     *
     * @param afterSql whether any SQL came before it
     */
    Meaning read(String comment, int line, boolean afterSql);

    /** What a comment means for splitting. */
    enum Meaning {
        NONE,
        /** Ends the open statement; SQL to run follows. */
        RUN,
        /** Ends the open statement; the lines up to the next {@link #RUN} are not even read as SQL. */
        SKIP
    }
}
