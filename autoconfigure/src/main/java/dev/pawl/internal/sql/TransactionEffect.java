package dev.pawl.internal.sql;

/** What a statement means for transactions and for the session. */
public enum TransactionEffect {
    /** Reads or changes rows, inside a transaction. */
    DATA,
    /** Any other statement that a transaction can hold. */
    TRANSACTIONAL,
    /** Runs stored code, which may commit unseen. */
    CALL,
    /** Is an error inside a transaction. */
    ALONE,
    /** Commits the open transaction, and then itself. */
    COMMITTING,
    /** Changes the session only, so it can be repeated when a migration is resumed. */
    SETTING,
    /** A setting that works only between transactions. */
    OUTSIDE_SETTING,
    /** Is not sent: it has no bearing on the result, or would only put it at risk. */
    IGNORED,
    BEGIN,
    COMMIT,
    ROLLBACK,
    /** Commits, and begins a stretch of the script in which the history cannot be written. */
    BLOCKS_HISTORY,
    /** Ends such a stretch, as a BEGIN does too. */
    UNBLOCKS_HISTORY;

    public boolean isAny(TransactionEffect... effects) {
        return Operation.isAmong(this, effects);
    }

    public boolean isSetting() {
        return this == SETTING || this == OUTSIDE_SETTING;
    }

    /** Whether the statement can leave something in the database. */
    public boolean isWork() {
        return this == DATA || this == TRANSACTIONAL || this == CALL || this == ALONE || this == COMMITTING;
    }
}
