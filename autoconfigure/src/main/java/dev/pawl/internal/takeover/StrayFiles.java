package dev.pawl.internal.takeover;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.source.SqlMigration;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Version;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Flyway passes over a file whose name it cannot read, so scripts that are meant to be run by hand may lie there. */
final class StrayFiles {

    private StrayFiles() {}

    /** One finding for each that Pawl would run after adopting those rows, unless it was plainly written for Pawl. */
    static List<Finding> among(List<Migration> migrations, List<HistoryRow> adopted) {
        Set<Version> applied = adopted.stream().map(HistoryRow::version).collect(Collectors.toSet());
        Version covered = adopted.stream()
                .filter(row -> row.kind() == Kind.BASELINE || row.kind() == Kind.SNAPSHOT)
                .map(HistoryRow::version)
                .findFirst()
                .orElse(Version.NONE);
        return migrations.stream()
                .filter(each ->
                        each.kind() == Kind.SQL && each.version().isAfter(covered) && !applied.contains(each.version()))
                .filter(each ->
                        each instanceof SqlMigration script && !script.hasFlywaysName() && !script.isPlainlyPawls())
                .map(each -> FindingCode.CANNOT_ADOPT.about(
                        each.script(),
                        "has a name that Flyway ignores, but Pawl would run it as version " + each.version() + ".",
                        "move it out of the migrations' location. If it is meant to run, rename it to V"
                                + each.version() + "__" + each.name() + ".sql."))
                .toList();
    }
}
