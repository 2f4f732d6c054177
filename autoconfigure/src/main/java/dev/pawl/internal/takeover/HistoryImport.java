package dev.pawl.internal.takeover;

import static java.util.Objects.requireNonNull;

import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.MigrationLock;
import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.Progress;
import dev.pawl.internal.model.RecordedName;
import dev.pawl.migration.Kind;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.sql.SQLException;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Turns what another tool's table says, and Pawl's history does not yet, into rows for that history. */
final class HistoryImport {

    /** What Flyway called its table before version 5. */
    private static final String FLYWAYS_OLD_TABLE = "schema_version";

    final String table;
    final List<HistoryRow> rows = new ArrayList<>();
    /** What keeps the rows from being right. */
    final List<Finding> obstacles = new ArrayList<>();
    /** Files that have changed since they were applied. Their rows keep the old checksum, for a repair to replace. */
    final List<Finding> mismatches = new ArrayList<>();

    /** By version, where the table says that a migration has failed and nobody has said yet what became of it. */
    final Map<Version, ForeignEntry> failures = new TreeMap<>();

    private final List<Version> mismatched = new ArrayList<>();
    private final Database database;
    private final ForeignTool tool;

    private HistoryImport(Database database, String table, ForeignTool tool) {
        this.database = database;
        this.table = table;
        this.tool = tool;
    }

    /** For a database that has no history of Pawl's: the other tool's, if there is one among the tables. */
    static Optional<HistoryImport> find(Database database, List<String> tables, @Nullable String configured)
            throws SQLException {
        List<HistoryImport> found = new ArrayList<>();
        for (String table : tables) {
            if (configured == null ? ForeignTool.isUsualTable(table) : table.equalsIgnoreCase(configured)) {
                Optional<HistoryImport> adoption = of(database, table);
                if (adoption.isEmpty() && configured != null) {
                    throw FindingCode.CANNOT_ADOPT.failure(
                            "migrations.adopt-from names " + table
                                    + ", whose columns are not those of any tool that Pawl knows.",
                            "remove the property, and set {migrations}.baseline.version or"
                                    + " {migrations}.baseline.query.");
                }
                adoption.ifPresent(found::add);
            }
        }
        if (found.isEmpty() && configured == null) {
            List<String> old =
                    tables.stream().filter(FLYWAYS_OLD_TABLE::equalsIgnoreCase).toList();
            return unmistakable(database, old).stream().findFirst();
        }
        if (found.size() > 1) {
            String tools = found.stream().map(HistoryImport::toString).collect(Collectors.joining(", "));
            Finding ambiguity = FindingCode.CANNOT_ADOPT.error(
                    "The database has the histories of several tools: " + tools + ".",
                    "set {migrations}.adopt-from to the table that is up to date.");
            found.get(0).obstacles.add(ambiguity);
        }
        return found.stream().findFirst();
    }

    /** Those of the tables that are surely some tool's history, whatever they are called. */
    static List<HistoryImport> unmistakable(Database database, List<String> tables) throws SQLException {
        List<HistoryImport> found = new ArrayList<>();
        for (String table : tables) {
            of(database, table).filter(each -> each.tool.isUnmistakable()).ifPresent(found::add);
        }
        return found;
    }

    /** For a history that began by adoption: the same table again, which an old release may have added to. */
    static Optional<HistoryImport> resume(Database database, List<HistoryRow> history) throws SQLException {
        Optional<String> table = sourceOf(history);
        return table.isEmpty() ? Optional.empty() : of(database, table.get());
    }

    /** The table that the history was adopted from. */
    static Optional<String> sourceOf(List<HistoryRow> history) {
        for (HistoryRow row : history) {
            String source = row.adoptedFrom();
            if (source != null) {
                return Optional.of(source.substring(0, source.lastIndexOf('#')));
            }
        }
        return Optional.empty();
    }

    private static Optional<HistoryImport> of(Database database, String table) throws SQLException {
        return ForeignTool.withColumns(database.catalog().columns(table))
                .map(tool -> new HistoryImport(database, table, tool));
    }

    /** Reads the table, for what the history lacks. */
    void read(List<Migration> available, List<HistoryRow> history) throws SQLException {
        if (!obstacles.isEmpty()) {
            return;
        }
        ForeignTable foreign = new ForeignTable(database, table, available, history);
        try {
            List<ForeignEntry> entries = tool.read(foreign);
            if (foreign.problems.isEmpty()) {
                refuseUndone(foreign, entries, history);
                adopt(entries, available, history);
            }
        } catch (IllegalArgumentException | DateTimeParseException e) {
            foreign.refuse(String.valueOf(e.getMessage()), ForeignTable.GIVE_A_BASELINE);
        }
        obstacles.addAll(foreign.problems);
    }

    /** Those of the migrations that the table has with the very checksum, or as code of that very name. */
    List<Migration> provenAmong(List<Migration> migrations) throws SQLException {
        ForeignTable foreign = new ForeignTable(database, table, migrations, List.of());
        try {
            return tool.read(foreign).stream()
                    .filter(entry ->
                            entry.kind() != Kind.REPEATABLE && entry.isProvenTo(foreign.versioned.get(entry.version())))
                    .map(entry -> requireNonNull(foreign.versioned.get(entry.version())))
                    .toList();
        } catch (IllegalArgumentException | DateTimeParseException unreadable) {
            return List.of();
        }
    }

    private void adopt(List<ForeignEntry> entries, List<Migration> available, List<HistoryRow> history)
            throws SQLException {
        Map<String, Migration> byKey = new HashMap<>();
        Version latest = Version.NONE;
        for (Migration each : available) {
            latest = each.version().isAfter(latest) ? each.version() : latest;
            if (each.kind() != Kind.SNAPSHOT) {
                byKey.put(key(each.version(), each.name()), each);
            }
        }
        Set<String> adopted =
                history.stream().map(row -> String.valueOf(row.adoptedFrom())).collect(Collectors.toSet());
        Map<Version, HistoryRow> recorded = new HashMap<>();
        history.forEach(row -> recorded.put(row.version(), row));
        int order = history.isEmpty() ? 0 : history.get(history.size() - 1).order();
        for (ForeignEntry entry : entries) {
            // Its row may have been renumbered since, and its version be another migration's.
            if (adopted.contains(source(entry))) {
                continue;
            }
            Migration migration = byKey.get(key(entry.version(), entry.name()));
            HistoryRow known = entry.kind() == Kind.REPEATABLE ? null : recorded.get(entry.version());
            // A row without a file that is not in an existing history has been removed from it by a repair.
            boolean forgotten = !history.isEmpty()
                    && migration == null
                    && entry.kind() == Kind.SQL
                    && !entry.version().isAfter(latest);
            if (entry.failed()) {
                failures.put(entry.version(), entry);
            } else if (known != null && known.state() == State.PARTIAL) {
                obstacles.add(FindingCode.CANNOT_ADOPT.error(
                        "Version " + entry.version()
                                + " is half applied in Pawl's history, but has since been applied by " + tool.title
                                + ".",
                        "check the database, and start once with "
                                + Finding.repair(RepairAction.MARK_APPLIED, entry.version())));
            } else if (known == null && !forgotten) {
                rows.add(row(++order, entry, migration));
                recorded.put(entry.version(), rows.get(rows.size() - 1));
            }
        }
        if (!mismatches.isEmpty()) {
            mismatches.add(mismatches.remove(mismatches.size() - 1).offeringToAcceptAll(mismatched));
        }
    }

    /** If the migration is not the one that the tool applied, its row keeps what the tool says until a repair. */
    private HistoryRow row(int order, ForeignEntry entry, @Nullable Migration now) throws SQLException {
        boolean isOwn = entry.kind() != Kind.BASELINE && entry.kind() != Kind.SNAPSHOT;
        ForeignEntry.Checksums checksums = entry.checksums();
        boolean differs = checksums != null ? !checksums.agree() : isOwn && now != null && hasAnotherName(entry, now);
        // Code that another tool has run needs no class, unless there is something to hold it against.
        boolean isHeld = entry.kind() == Kind.EXTERNAL && (differs || checksums != null);
        HistoryRow row = new HistoryRow(
                order,
                entry.version(),
                entry.name(),
                isHeld ? Kind.JAVA : entry.kind(),
                entry.name(),
                checksums == null ? null : checksums.recorded(),
                null,
                State.APPLIED,
                Progress.NONE,
                Objects.requireNonNullElseGet(entry.time(), Instant::now).truncatedTo(ChronoUnit.MILLIS),
                entry.account().isEmpty() ? database.account() : entry.account(),
                entry.millis(),
                source(entry));
        if (checksums != null && differs && entry.kind() != Kind.REPEATABLE) {
            mismatched.add(entry.version());
            mismatches.add(mismatch(entry, checksums, requireNonNull(now)));
        }
        boolean standsForIt = isOwn && !differs && row.kind() != Kind.EXTERNAL;
        return standsForIt && now != null && now.kind() != Kind.EXTERNAL ? row.withChecksumsOf(now) : row;
    }

    private static boolean hasAnotherName(ForeignEntry entry, Migration now) {
        return !now.isPawlsCode() && now.kind() != Kind.EXTERNAL && RecordedName.differs(entry.name(), now.name());
    }

    private Finding mismatch(ForeignEntry entry, ForeignEntry.Checksums checksums, Migration now) {
        boolean renamed = hasAnotherName(entry, now);
        return FindingCode.CHANGED_FILE.about(
                now.script(),
                (renamed
                                ? "is not '" + entry.name() + "', which " + tool.title + " applied as version "
                                        + entry.version()
                                : "has changed since " + tool.title + " applied it")
                        + ".\n    checksum in " + table + ": " + checksums.recorded() + "\n    checksum now: "
                        + checksums.now(),
                (renamed ? "restore that one, and give this one another version." : "restore the file.")
                        + " If the database already has what it says now, start once with "
                        + Finding.repair(RepairAction.ACCEPT_CHECKSUM, entry.version()));
    }

    /** For each failure, the question that only a person can answer. */
    List<Finding> unsettled() {
        return failures.values().stream()
                .map(entry -> FindingCode.CANNOT_ADOPT.error(
                        "The history in " + table + " cannot be adopted: version " + entry.version() + " ('"
                                + entry.name() + "') failed there, and may be half applied.",
                        "look in the database, and finish or undo it by hand. If it is then wholly applied,"
                                + " start once with "
                                + Finding.repair(RepairAction.MARK_APPLIED, entry.version())
                                + "\nIf it is undone, or safe to run again, start once with "
                                + Finding.repair(RepairAction.FORGET, entry.version())))
                .toList();
    }

    /** The other tool's table is never changed, so a row of Pawl's says that its failure is settled. */
    HistoryRow settling(ForeignEntry failure, int order) throws SQLException {
        String text = "settled the failure of version " + failure.version();
        return new HistoryRow(
                order,
                Version.NONE,
                text,
                Kind.BASELINE,
                failure.name(),
                null,
                null,
                State.APPLIED,
                Progress.NONE,
                Instant.now().truncatedTo(ChronoUnit.MILLIS),
                database.account(),
                0,
                source(failure));
    }

    /** The other tool's down migration has taken back something that Pawl's history still has. */
    private void refuseUndone(ForeignTable foreign, List<ForeignEntry> entries, List<HistoryRow> history) {
        Set<Version> versions = entries.stream().map(ForeignEntry::version).collect(Collectors.toSet());
        Set<String> sources = entries.stream().map(this::source).collect(Collectors.toSet());
        for (HistoryRow row : history) {
            boolean stillThere = versions.contains(row.version()) || sources.contains(row.adoptedFrom());
            if (row.adoptedFrom() != null && row.kind() == Kind.SQL && !stillThere) {
                foreign.refuse(
                        "version " + row.version() + " was adopted from it, but is no longer applied there",
                        "apply it again with " + tool.title
                                + ". If the database does have it, set {migrations}.adopt-from=none.");
            }
        }
    }

    private static String key(Version version, String name) {
        return version.equals(Version.NONE) ? "R " + name : version.toString();
    }

    private String source(ForeignEntry entry) {
        return table + "#" + entry.id();
    }

    boolean isFlyways() {
        return tool == ForeignTool.FLYWAY;
    }

    /** The other tool's lock, if it has one that Pawl can take. */
    Optional<MigrationLock> lock() {
        return isFlyways() ? Optional.of(FlywayHistory.lock(database, table)) : Optional.empty();
    }

    @Override
    public String toString() {
        return table + " (" + tool.title + ")";
    }
}
