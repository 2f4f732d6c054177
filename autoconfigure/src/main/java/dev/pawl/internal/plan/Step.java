package dev.pawl.internal.plan;

import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.Progress;
import org.jspecify.annotations.Nullable;

/**
 * A migration to apply.
 *
 * @param earlierAttempt its row, if it is half applied
 */
public record Step(Migration migration, @Nullable HistoryRow earlierAttempt) {

    public Progress progress() {
        return earlierAttempt == null ? Progress.NONE : earlierAttempt.progress();
    }
}
