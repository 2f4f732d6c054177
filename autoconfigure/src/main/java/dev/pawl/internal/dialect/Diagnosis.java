package dev.pawl.internal.dialect;

/**
 * What a session can tell of a failure beyond the database's words.
 *
 * @param line the one that the database points at
 * @param isLockTimeout whether the statement gave way to live traffic at migrations.ddl-lock-timeout
 * @param hint a cause that lies in the connection's set-up, as a whole sentence; empty if there is none
 */
public record Diagnosis(int line, boolean isLockTimeout, String hint) {}
