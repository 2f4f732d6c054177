package dev.pawl;

import dev.pawl.internal.command.StatusCommand;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.plan.Step;
import dev.pawl.migration.Kind;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A quick look at a database, for health checks and metrics.
 *
 * @param version the highest that is wholly applied; null if there is none
 * @param applied how many rows of the history are wholly applied
 * @param pending how many of the application's migrations are not, whether or not they lie beyond the target
 * @param unsound the scripts of the application's own versioned migrations that should be applied and are not, or are
 *     applied with another checksum
 * @param newerUnfinished the scripts of a newer release that are running or have failed
 */
public record MigrationStatus(
        @Nullable Version version, int applied, int pending, List<String> unsound, List<String> newerUnfinished) {
    static MigrationStatus of(StatusCommand.Status status) {
        List<HistoryRow> history = status.history();
        Plan plan = status.plan();
        List<Migration> own = Stream.concat(plan.steps().stream().map(Step::migration), plan.changed().stream())
                .filter(migration -> migration.kind() != Kind.REPEATABLE)
                .toList();
        List<HistoryRow> partial =
                history.stream().filter(row -> row.state() == State.PARTIAL).toList();
        List<Version> versions = own.stream().map(Migration::version).toList();
        Stream<HistoryRow> newer = partial.stream().filter(row -> !versions.contains(row.version()));
        return new MigrationStatus(
                HistoryRow.currentVersion(history).orElse(null),
                history.size() - partial.size(),
                plan.pending().size() + plan.heldBack().size(),
                own.stream().map(Migration::script).toList(),
                newer.map(HistoryRow::script).toList());
    }
}
