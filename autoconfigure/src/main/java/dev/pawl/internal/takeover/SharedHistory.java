package dev.pawl.internal.takeover;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import java.sql.SQLException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Applications that share a schema have a Flyway table each, but the same default for Pawl's. The first to switch
 * takes that, and its rows must not count for the files of the next.
 */
public final class SharedHistory {

    private SharedHistory() {}

    /** One finding if the table to adopt is not the history's source, and has applied files that the history lacks. */
    public static List<Finding> problems(Database database, List<Migration> available, List<HistoryRow> stored)
            throws SQLException {
        String ours = Objects.requireNonNullElse(database.config.adoptFrom(), ForeignTool.FLYWAY.usualTable);
        Optional<String> source = HistoryImport.sourceOf(stored);
        if (stored.isEmpty() || source.filter(ours::equalsIgnoreCase).isPresent()) {
            return List.of();
        }
        Set<String> recorded =
                stored.stream().map(row -> String.valueOf(row.checksum())).collect(Collectors.toSet());
        List<String> tables = database.catalog().tables().stream()
                .filter(ours::equalsIgnoreCase)
                .toList();
        for (HistoryImport history : HistoryImport.unmistakable(database, tables)) {
            List<Migration> proven = history.provenAmong(available);
            if (!proven.isEmpty()
                    && available.stream()
                            .noneMatch(each -> each.checksum() != null && recorded.contains(each.checksum()))) {
                return List.of(FindingCode.CANNOT_ADOPT.error(
                        "The history in " + database.config.table()
                                + source.map(table -> ", adopted from " + table + ",")
                                        .orElse("") + " has none of this application's migrations. " + history
                                + " has applied " + proven.get(0).script() + ".",
                        "set {migrations}.table to a name that no other application in this schema uses, and"
                                + " {migrations}.adopt-from=" + history.table
                                + ". If that table is only an old copy, set {migrations}.adopt-from=none."));
            }
        }
        return List.of();
    }
}
