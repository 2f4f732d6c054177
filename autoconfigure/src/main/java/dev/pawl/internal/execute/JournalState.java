package dev.pawl.internal.execute;

import java.util.EnumSet;
import java.util.Set;

/** Where a {@link ProgressJournal} stands. docs/internals.md has the diagram. */
enum JournalState {
    /** No transaction is open, and nothing is running. */
    BETWEEN,
    /** A transaction holds the migration's work, and will commit together with the row. */
    IN_TRANSACTION,
    /** Stored code is running in that transaction, and may commit it unseen. */
    IN_CALL,
    /** Work is running outside any transaction, and the committed row has announced it. */
    OUTSIDE,
    /** A transaction holds only the row. */
    RECORDING,
    APPLIED,
    ABANDONED;

    Set<JournalState> successors() {
        return switch (this) {
            case BETWEEN -> EnumSet.of(IN_TRANSACTION, OUTSIDE, RECORDING, APPLIED, ABANDONED);
            case IN_TRANSACTION -> EnumSet.of(BETWEEN, IN_CALL);
            case IN_CALL -> EnumSet.of(IN_TRANSACTION, BETWEEN);
            case OUTSIDE, RECORDING -> EnumSet.of(BETWEEN);
            case APPLIED, ABANDONED -> EnumSet.noneOf(JournalState.class);
        };
    }

    JournalState to(JournalState next) {
        if (next != this && !successors().contains(next)) {
            throw new IllegalStateException("The journal cannot go from " + this + " to " + next);
        }
        return next;
    }

    boolean hasTransaction() {
        return this == IN_TRANSACTION || this == IN_CALL || this == RECORDING;
    }
}
