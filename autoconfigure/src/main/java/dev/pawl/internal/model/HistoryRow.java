package dev.pawl.internal.model;

import dev.pawl.migration.Kind;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One row of the history table; docs/history-table.md describes the columns. */
public record HistoryRow(
        int order,
        Version version,
        String name,
        Kind kind,
        String script,
        @Nullable String checksum,
        @Nullable String contentChecksum,
        State state,
        Progress progress,
        Instant appliedAt,
        String appliedBy,
        long durationMillis,
        @Nullable String adoptedFrom) {
    /** A column that no other tool's table has. */
    public static final String TELLTALE_COLUMN = "in_flight_footprint";

    /** The row of a migration that is applied now. */
    public static HistoryRow of(int order, Migration migration, String account) {
        return appliedNow(order, migration.version(), account).withChecksumsOf(migration);
    }

    /** Says where a database stood when Pawl took it over; with {@link Version#NONE}, that it was empty. */
    public static HistoryRow baseline(Version version, String account) {
        return appliedNow(1, version, account);
    }

    /** A row that stands for no migration. */
    private static HistoryRow appliedNow(int order, Version version, String account) {
        return new HistoryRow(
                order,
                version,
                "baseline",
                Kind.BASELINE,
                "baseline",
                null,
                null,
                State.APPLIED,
                Progress.NONE,
                Instant.ofEpochMilli(System.currentTimeMillis()),
                account,
                0,
                null);
    }

    public HistoryRow with(State newState, Progress newProgress, long newDuration) {
        return new HistoryRow(
                order,
                version,
                name,
                kind,
                script,
                checksum,
                contentChecksum,
                newState,
                newProgress,
                appliedAt,
                appliedBy,
                newDuration,
                adoptedFrom);
    }

    /** The same row, standing for the migration as it is now: with its version, names and checksums. */
    public HistoryRow withChecksumsOf(Migration migration) {
        return new HistoryRow(
                order,
                migration.version(),
                migration.name(),
                migration.kind(),
                migration.script(),
                migration.checksum(),
                migration.contentChecksum(),
                state,
                progress,
                appliedAt,
                appliedBy,
                durationMillis,
                adoptedFrom);
    }

    /** The highest version that is wholly applied. */
    public static Optional<Version> currentVersion(List<HistoryRow> history) {
        Version highest = Version.NONE;
        for (HistoryRow row : history) {
            if (row.state == State.APPLIED && row.version.isAfter(highest)) {
                highest = row.version;
            }
        }
        return highest.equals(Version.NONE) ? Optional.empty() : Optional.of(highest);
    }
}
