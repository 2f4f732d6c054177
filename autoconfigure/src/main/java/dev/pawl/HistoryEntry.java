package dev.pawl;

import dev.pawl.internal.model.HistoryRow;
import dev.pawl.migration.Kind;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A row of the history.
 *
 * @param script the file's path below its location
 * @param checksum SHA-256 of the file, in hex; null where no file was run
 * @param statementsDone how many of its statements are committed
 * @param appliedBy the database account
 */
public record HistoryEntry(
        Version version,
        String name,
        Kind kind,
        String script,
        @Nullable String checksum,
        State state,
        long statementsDone,
        Instant appliedAt,
        String appliedBy,
        Duration duration) {
    static List<HistoryEntry> of(List<HistoryRow> rows) {
        return rows.stream()
                .map(row -> new HistoryEntry(
                        row.version(),
                        row.name(),
                        row.kind(),
                        row.script(),
                        row.checksum(),
                        row.state(),
                        row.progress().done().statement(),
                        row.appliedAt(),
                        row.appliedBy(),
                        Duration.ofMillis(row.durationMillis())))
                .toList();
    }
}
