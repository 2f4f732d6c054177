package dev.pawl.internal.sql;

/** What an operation is about. */
public enum ObjectKind {
    TABLE,
    VIEW,
    INDEX,
    SEQUENCE,
    TRIGGER,
    FUNCTION,
    PROCEDURE,
    EVENT,
    TYPE,
    /** What holds tables, whatever the database calls it. */
    SCHEMA,
    DATABASE,
    TABLESPACE,
    SUBSCRIPTION,
    SYSTEM,
    CONSTRAINT,
    /** Code that stands in the statement itself. */
    BLOCK,
    PREPARED,
    CURSOR,
    SETTING,
    VARIABLE,
    TRANSACTION,
    SAVEPOINT,
    OTHER
}
