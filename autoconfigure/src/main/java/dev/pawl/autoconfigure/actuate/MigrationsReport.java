package dev.pawl.autoconfigure.actuate;

import dev.pawl.HistoryEntry;
import dev.pawl.MigrationPlan;
import dev.pawl.migration.Version;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.OperationResponseBody;

/** The endpoint's JSON. It holds no SQL, URL or secret, and only types that any Jackson writes alike. */
public record MigrationsReport(
        String vendor,
        @Nullable String version,
        @Nullable String latestVersion,
        String state,
        List<Pending> pending,
        List<Applied> history,
        List<String> backups)
        implements OperationResponseBody {
    static MigrationsReport of(MigrationPlan plan) {
        List<Pending> pending = Stream.concat(plan.pending().stream(), plan.heldBack().stream())
                .map(each -> new Pending(text(each.version()), each.name(), each.script()))
                .toList();
        return new MigrationsReport(
                plan.vendor(),
                plan.currentVersion().map(Version::toString).orElse(null),
                plan.latestVersion().map(Version::toString).orElse(null),
                state(plan),
                pending,
                plan.history().stream().map(Applied::of).toList(),
                plan.backups().stream()
                        .map(file -> file.getFileName().toString())
                        .toList());
    }

    private static @Nullable String text(Version version) {
        return version.equals(Version.NONE) ? null : version.toString();
    }

    private static String state(MigrationPlan plan) {
        if (!plan.problems().isEmpty()) {
            return "INVALID";
        }
        if (!plan.isUpToDate() || !plan.heldBack().isEmpty()) {
            return "PENDING";
        }
        return plan.isDatabaseNewer() ? "AHEAD" : "UP_TO_DATE";
    }

    /** A migration that is not wholly applied. */
    public record Pending(@Nullable String version, String name, String script) {}

    /** A row of the history. */
    public record Applied(
            @Nullable String version,
            String name,
            String kind,
            String script,
            String state,
            long statementsDone,
            @Nullable String checksum,
            String appliedAt,
            long durationMillis) {
        static Applied of(HistoryEntry entry) {
            return new Applied(
                    text(entry.version()),
                    entry.name(),
                    entry.kind().name(),
                    entry.script(),
                    entry.state().name(),
                    entry.statementsDone(),
                    entry.checksum(),
                    entry.appliedAt().toString(),
                    entry.duration().toMillis());
        }
    }
}
