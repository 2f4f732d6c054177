package dev.pawl.plan;

import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.Kind;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The history, looked up by version. */
final class Applied {

    private final List<HistoryRow> rows;
    private final Map<Version, HistoryRow> byVersion = new HashMap<>();
    private final @Nullable Version current;
    private @Nullable Version covered;

    Applied(List<HistoryRow> rows) {
        this.rows = rows;
        this.current = HistoryRow.currentVersion(rows).orElse(null);
        for (HistoryRow row : rows) {
            byVersion.put(row.version(), row);
            if (row.kind() == Kind.BASELINE) {
                covered = row.version();
            }
        }
    }

    List<HistoryRow> rows() {
        return rows;
    }

    @Nullable
    Version current() {
        return current;
    }

    /** Whether the version is wholly applied, or covered by a baseline. */
    boolean contains(Version version) {
        HistoryRow row = byVersion.get(version);
        return row != null ? row.state() == State.APPLIED : covered != null && !version.isAfter(covered);
    }

    @Nullable
    HistoryRow partial(Version version) {
        HistoryRow row = byVersion.get(version);
        return row != null && row.state() == State.PARTIAL ? row : null;
    }
}
