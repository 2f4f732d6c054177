package dev.pawl.internal.takeover;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.plan.Planner;
import dev.pawl.internal.plan.Step;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Version;
import java.util.List;

/** Flyway passes over a file whose name it cannot read, so scripts that are meant to be run by hand may lie there. */
final class StrayFiles {

    private StrayFiles() {}

    /** One finding for each that Pawl would run after adopting those rows, unless it was plainly written for Pawl. */
    static List<Finding> among(List<Migration> migrations, List<HistoryRow> adopted, MigratorConfig config) {
        Version reached = HistoryRow.currentVersion(adopted).orElse(Version.ZERO);
        return Planner.plan(migrations, adopted, config).steps().stream()
                .map(Step::migration)
                .filter(each -> each instanceof SqlMigration script
                        && !script.hasFlywaysName()
                        && !script.isPlainlyPawls()
                        && each.kind() == Kind.SQL)
                .map(each -> FindingCode.CANNOT_ADOPT.about(
                        each.script(),
                        "has a name that Flyway ignores, but Pawl would run it as version " + each.version() + ".",
                        "move it out of the migrations' location. If it is meant to run, "
                                + (each.version().isAfter(reached)
                                        ? "start once with --{migrations}.target=" + reached
                                                + ", which only adopts the history. The next start runs it."
                                        : "rename it to V" + each.version() + "__" + each.name() + ".sql.")))
                .toList();
    }
}
