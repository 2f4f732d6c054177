package dev.pawl;

import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.plan.Planner;
import dev.pawl.internal.plan.Step;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Where a database stands, and what a run would do with it.
 *
 * @param stored the rows of the history table
 * @param problems of the files, the database and the plan together
 */
record Assessment(List<HistoryRow> stored, InitialHistory takeover, Plan plan, List<Problem> problems) {

    static Assessment of(Context context, List<HistoryRow> stored) throws SQLException {
        List<Migration> available = context.sources().migrations();
        Plan plan = stored.isEmpty() ? null : Planner.plan(available, stored, context.settings());
        // Another tool's table is looked at again only when there is something that it could have applied.
        InitialHistory takeover = plan == null || !plan.steps().isEmpty()
                ? InitialHistory.of(context, stored)
                : InitialHistory.none(context);
        if (plan == null || !takeover.rows().isEmpty()) {
            plan = Planner.plan(available, joined(stored, takeover.rows()), context.settings());
        }
        List<Problem> problems = new ArrayList<>(context.sources().problems());
        problems.addAll(takeover.obstacles());
        // The planner would report each mismatch again, in terms that cannot be compared.
        problems.addAll(takeover.mismatches().isEmpty() ? plan.problems() : takeover.mismatches());
        problems.addAll(context.sources().callbacks().problems());
        for (Step step : plan.steps()) {
            problems.addAll(context.database().obstaclesTo(step.migration()));
            problems.addAll(
                    context.history().obstaclesToPublishing(step.migration().version()));
        }
        for (HistoryRow row : takeover.rows()) {
            problems.addAll(context.history().obstaclesToPublishing(row.version()));
        }
        return new Assessment(stored, takeover, plan, problems);
    }

    private static List<HistoryRow> joined(List<HistoryRow> first, List<HistoryRow> second) {
        List<HistoryRow> rows = new ArrayList<>(first);
        rows.addAll(second);
        return rows;
    }

    boolean isIdle() {
        return problems.isEmpty() && takeover.rows().isEmpty() && plan.steps().isEmpty();
    }

    boolean resumes() {
        return !plan.steps().isEmpty() && plan.steps().get(0).earlierAttempt() != null;
    }

    Optional<Version> version() {
        return HistoryRow.currentVersion(joined(stored, takeover.rows()));
    }
}
