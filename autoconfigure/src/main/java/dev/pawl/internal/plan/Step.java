package dev.pawl.internal.plan;

import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.Progress;
import org.jspecify.annotations.Nullable;

/**
 * A migration to apply.
 *
 * @param earlierAttempt its row, if it is half applied
 * @param recurs whether it is due only because it runs at every start
 */
public record Step(Migration migration, @Nullable HistoryRow earlierAttempt, boolean recurs) {

    Step(Migration migration, @Nullable HistoryRow earlierAttempt) {
        this(migration, earlierAttempt, false);
    }

    public Progress progress() {
        return earlierAttempt == null ? Progress.NONE : earlierAttempt.progress();
    }
}
