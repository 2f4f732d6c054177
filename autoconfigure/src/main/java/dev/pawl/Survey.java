package dev.pawl;

import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Version;
import dev.pawl.plan.Plan;
import dev.pawl.plan.Planner;
import dev.pawl.plan.Step;
import dev.pawl.source.SqlMigration;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Where a database stands, and what a run would do with it.
 *
 * @param stored the rows of the history table
 * @param takeover the rows to write first, for a database that has tables but no history
 * @param problems of the files, the database and the plan together
 */
record Survey(List<HistoryRow> stored, List<HistoryRow> takeover, Plan plan, List<Problem> problems) {

    static Survey of(Context context, List<HistoryRow> stored) throws SQLException {
        List<Problem> problems = new ArrayList<>(context.sources().problems());
        List<HistoryRow> takeover = stored.isEmpty() ? new Takeover(context, problems).rows() : List.of();
        Plan plan =
                Planner.plan(context.sources().migrations(), stored.isEmpty() ? takeover : stored, context.settings());
        problems.addAll(plan.problems());
        for (Step step : plan.steps()) {
            if (step.migration() instanceof SqlMigration script) {
                problems.addAll(context.database().obstaclesTo(script));
            }
        }
        return new Survey(stored, takeover, plan, problems);
    }

    boolean isIdle() {
        return problems.isEmpty() && takeover.isEmpty() && plan.steps().isEmpty();
    }

    boolean resumes() {
        return !plan.steps().isEmpty() && plan.steps().get(0).earlierAttempt() != null;
    }

    Optional<Version> version() {
        return HistoryRow.currentVersion(stored.isEmpty() ? takeover : stored);
    }

    /** The version after the run. */
    Version finalVersion() {
        Version highest = version().orElse(Version.ZERO);
        for (Step step : plan.steps()) {
            highest = step.migration().version().isAfter(highest)
                    ? step.migration().version()
                    : highest;
        }
        return highest;
    }
}
