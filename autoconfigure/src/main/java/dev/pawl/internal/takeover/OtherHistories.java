package dev.pawl.internal.takeover;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.plan.Planner;
import dev.pawl.internal.plan.Step;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The histories in a database that are not being adopted, and what they say against going on. */
final class OtherHistories {

    private final MigratorConfig config;
    private final List<HistoryImport> histories;

    OtherHistories(Database database, List<String> tables) throws SQLException {
        this.config = database.config;
        this.histories = HistoryImport.unmistakable(database, tables);
    }

    boolean isEmpty() {
        return histories.isEmpty();
    }

    /** One finding if any of them has applied a migration that would run, given those rows. */
    List<Finding> thatHaveApplied(List<Migration> available, List<HistoryRow> rows) throws SQLException {
        List<Migration> due = isEmpty()
                ? List.of()
                : Planner.plan(available, rows, config).steps().stream()
                        .map(Step::migration)
                        .toList();
        Map<String, String> tablesByFolder = new TreeMap<>();
        StringJoiner evidence = new StringJoiner(", and ");
        for (HistoryImport history : histories) {
            for (Migration applied : history.provenAmong(due).stream().limit(1).toList()) {
                tablesByFolder.put(
                        applied.script().substring(0, Math.max(applied.script().indexOf('/'), 0)), history.table);
                evidence.add(history + " has applied " + applied.script());
            }
        }
        if (tablesByFolder.isEmpty()) {
            return List.of();
        }
        String action = tablesByFolder.containsKey("")
                ? "set {migrations}.adopt-from=" + tablesByFolder.get("")
                        + ", or give its files a migration set that adopts it. If that table is only an old"
                        + " copy, drop it."
                : ModuleSets.advice(config, ModuleSets.foldersOf(available), tablesByFolder);
        return List.of(FindingCode.CANNOT_ADOPT.error(
                "Migrations would run a second time, because a history is not adopted: " + evidence + ".", action));
    }

    Finding refusalOfBaseline() {
        String tables = histories.stream().map(HistoryImport::toString).collect(Collectors.joining(", "));
        return FindingCode.CANNOT_ADOPT.error(
                "The database has another tool's history, which is not adopted: " + tables
                        + ". Pawl takes no baseline beside it, since that could skip or repeat migrations.",
                "set {migrations}.adopt-from=" + histories.get(0).table
                        + ". If that history is not about these migrations, set"
                        + " {migrations}.adopt-from=none, and {migrations}.baseline.version to where the"
                        + " database stands.");
    }
}
