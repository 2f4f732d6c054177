package dev.pawl.internal.sql;

/** What an operation does to its object. */
public enum Verb {
    CREATE,
    ALTER,
    DROP,
    RENAME,
    TRUNCATE,
    INSERT,
    /** Any write that may overwrite rows, as REPLACE and MERGE do too. */
    UPDATE,
    DELETE,
    QUERY,
    SET,
    /** Runs code, which may do anything. */
    CALL,
    /** Changes neither rows nor structure, as COMMENT, GRANT and VACUUM do not. */
    MAINTAIN,
    SAVEPOINT,
    RELEASE,
    /** Begins, ends or rolls back a transaction, or part of one. */
    CONTROL,
    /** No classifier knows the statement, so whatever is feared of a statement must be feared of this one. */
    UNKNOWN
}
