package dev.pawl.plan;

import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.Migration;
import dev.pawl.migration.Progress;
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
