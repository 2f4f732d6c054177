package dev.pawl.internal.command;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.history.History;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.plan.Plan;
import dev.pawl.internal.plan.Planner;
import dev.pawl.internal.plan.Step;
import dev.pawl.internal.source.CodeMigration;
import dev.pawl.internal.source.Sources;
import dev.pawl.internal.takeover.FlywayChecksum;
import dev.pawl.migration.Kind;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Tells of the history and the files in the terms of Flyway's info. */
public record FlywayInfoCommand(Database database, Sources sources) {

    /** In Flyway's order: what a baseline covers, what is applied, and then what is not. */
    public List<Info> run() throws SQLException {
        List<HistoryRow> rows = new History(database).read();
        Plan plan = Planner.plan(sources.migrations(), rows, database.config);
        List<Migration> pending = plan.pending().stream()
                .filter(step -> step.earlierAttempt() == null)
                .map(Step::migration)
                .toList();
        Set<Migration> notApplied = new HashSet<>(pending);
        notApplied.addAll(plan.heldBack());
        Map<String, Migration> available = new HashMap<>();
        sources.migrations().forEach(each -> available.put(key(each.kind(), each.version(), each.name()), each));
        Map<String, HistoryRow> latest = new HashMap<>();
        rows.forEach(row -> latest.put(key(row.kind(), row.version(), row.name()), row));
        Version highest = sources.migrations().stream()
                .map(Migration::version)
                .max(Comparator.naturalOrder())
                .orElse(Version.NONE);

        List<Info> infos = new ArrayList<>();
        for (Migration each : sources.migrations()) {
            boolean isVersioned = each.kind() != Kind.SNAPSHOT && each.version().isAfter(Version.NONE);
            if (isVersioned
                    && !notApplied.contains(each)
                    && !latest.containsKey(key(each.kind(), each.version(), ""))) {
                infos.add(Info.of(each, "BELOW_BASELINE"));
            }
        }
        for (HistoryRow row : rows) {
            String key = key(row.kind(), row.version(), row.name());
            Migration migration = available.get(key);
            boolean isOutdated = migration != null && notApplied.contains(migration);
            String state = !row.equals(latest.get(key))
                    ? "SUPERSEDED"
                    : isOutdated ? "OUTDATED" : stateOf(row, migration, highest);
            if (row.kind() != Kind.BASELINE || row.version().isAfter(Version.NONE)) {
                infos.add(Info.of(row, migration, state));
            }
        }
        pending.forEach(each -> infos.add(Info.of(each, "PENDING")));
        plan.heldBack().forEach(each -> infos.add(Info.of(each, "ABOVE_TARGET")));
        return infos;
    }

    private static String key(Kind kind, Version version, String name) {
        boolean covers = kind == Kind.BASELINE || kind == Kind.SNAPSHOT;
        return version.equals(Version.NONE) ? "R " + name : (covers ? "B " : "V ") + version;
    }

    private static String stateOf(HistoryRow row, @Nullable Migration migration, Version highest) {
        if (row.kind() == Kind.BASELINE || (row.kind() == Kind.SNAPSHOT && row.state() == State.APPLIED)) {
            return "BASELINE";
        }
        String outcome = row.state() == State.APPLIED ? "SUCCESS" : "FAILED";
        if (migration != null || row.kind() == Kind.EXTERNAL) {
            return outcome;
        }
        return (row.version().isAfter(highest) ? "FUTURE_" : "MISSING_") + outcome;
    }

    /** The components are the fields of Spring Boot's flyway endpoint. */
    public record Info(
            String type,
            @Nullable Integer checksum,
            @Nullable String version,
            String description,
            String script,
            String state,
            @Nullable String installedBy,
            @Nullable String installedOn,
            @Nullable Integer installedRank,
            @Nullable Long executionTime) {

        static Info of(Migration migration, String state) {
            return new Info(
                    typeOf(migration.kind(), migration),
                    FlywayChecksum.of(migration),
                    text(migration.version()),
                    migration.name(),
                    migration.script(),
                    state,
                    null,
                    null,
                    null,
                    null);
        }

        /** The history does not hold Flyway's checksum, so that is known only while the file is as it was. */
        static Info of(HistoryRow row, @Nullable Migration migration, String state) {
            boolean isAsItWas = migration != null && Objects.equals(row.checksum(), migration.checksum());
            return new Info(
                    typeOf(row.kind(), migration),
                    isAsItWas ? FlywayChecksum.of(migration) : null,
                    text(row.version()),
                    row.name(),
                    row.script(),
                    state,
                    row.appliedBy(),
                    row.appliedAt().toString(),
                    row.order(),
                    row.durationMillis());
        }

        private static String typeOf(Kind kind, @Nullable Migration migration) {
            return switch (kind) {
                case BASELINE -> "BASELINE";
                case SNAPSHOT -> "SQL_BASELINE";
                case JAVA, EXTERNAL -> "JDBC";
                default -> migration instanceof CodeMigration ? "JDBC" : "SQL";
            };
        }

        private static @Nullable String text(Version version) {
            return version.equals(Version.NONE) ? null : version.toString();
        }
    }
}
