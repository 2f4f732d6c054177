package dev.pawl.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.migration.Kind;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Compares what the database has been through with what the application holds. */
final class HistoryCheck {

    /** From this many on, missing files are one problem. */
    private static final int MANY_MISSING = 3;

    private static final int MISSING_SHOWN = 5;

    final List<Finding> problems = new ArrayList<>();
    final List<Finding> notes = new ArrayList<>();
    final List<Migration> changed = new ArrayList<>();

    private final Available available;
    private final Applied applied;
    private final Renumberings renumberings;
    private final MigratorConfig config;
    private final ChangeCheck changes;
    private final List<HistoryRow> newer = new ArrayList<>();
    private final List<HistoryRow> deleted = new ArrayList<>();

    HistoryCheck(Available available, Applied applied, Renumberings renumberings, MigratorConfig config) {
        this.available = available;
        this.applied = applied;
        this.renumberings = renumberings;
        this.config = config;
        this.changes = new ChangeCheck(this, applied, config);
    }

    void run() {
        if (!renumberings.isEmpty()) {
            reportRenumbered();
        }
        for (HistoryRow row : applied.rows) {
            check(row);
        }
        changes.offerOneRepair();
        if (!deleted.isEmpty()) {
            reportDeleted();
        }
        if (!newer.isEmpty()) {
            reportNewer();
        }
        if (applied.current != null) {
            checkOldEnough(requireNonNull(applied.row(applied.current)));
        }
    }

    boolean databaseIsNewer() {
        return !newer.isEmpty();
    }

    private void reportRenumbered() {
        problems.addAll(RenumberingAdvice.problems(renumberings, config.outOfOrder()));
        for (Migration migration : available.versioned.values()) {
            if (renumberings.involves(migration.version())) {
                changed.add(migration);
            }
        }
    }

    private void check(HistoryRow row) {
        if (row.kind() == Kind.REPEATABLE || renumberings.involves(row.version())) {
            return;
        }
        if (row.kind() == Kind.EXTERNAL) {
            checkExternal(row);
            return;
        }
        boolean hasOwnFile = row.kind() == Kind.SQL || row.kind() == Kind.JAVA;
        Migration migration = (hasOwnFile ? available.versioned : available.snapshots).get(row.version());
        if (row.version().isAfter(available.latest)) {
            // A baseline may be set before the first file is written.
            if (row.kind() != Kind.BASELINE || !available.latest.equals(Version.NONE)) {
                newer.add(row);
            }
        } else if (row.kind() == Kind.UNKNOWN) {
            checkFinished(row);
        } else if (migration != null && hasOwnFile) {
            changes.check(migration, row);
        } else if (migration == null && row.state() == State.PARTIAL) {
            problems.add(missing(row));
        } else if (migration == null && hasOwnFile && row.version().isAfter(available.covered)) {
            deleted.add(row);
        }
    }

    /** Code that another tool has run needs no class. It must not pass for another migration, or run a second time. */
    private void checkExternal(HistoryRow row) {
        Migration present = available.versioned.get(row.version());
        if (present != null) {
            changes.check(present, row);
            return;
        }
        for (Migration each : available.versioned.values()) {
            if (each.kind() != Kind.SQL
                    && !row.name().isEmpty()
                    && each.name().equals(row.name())
                    && !applied.contains(each.version())) {
                problems.add(FindingCode.CHANGED_FILE.about(
                        each.script(),
                        "has the name of version " + row.version()
                                + ", which another tool has applied and whose class is gone.",
                        "give it the version " + row.version()
                                + " again, or it will run a second time. If it is a new migration, give"
                                + " it another name, and accept-checksum wherever it is applied already."));
            }
        }
    }

    private void checkFinished(HistoryRow unknown) {
        if (unknown.state() == State.PARTIAL) {
            Optional.ofNullable(available.versioned.get(unknown.version())).ifPresent(changed::add);
            problems.add(FindingCode.HALF_APPLIED.about(
                    unknown.script(),
                    "is half applied, and of a kind that this release of Pawl does not know.",
                    "finish or repair it with the release that began it."));
        }
    }

    /** No checksum can show a migration that was both renumbered and edited, so a name is only reason to warn. */
    String unlessRenumbered(HistoryRow row, String action) {
        Migration namesake = renumberings.namesake(row);
        return namesake == null
                ? action
                : "if " + namesake.script() + " is " + row.script()
                        + " under a new version, undo its edits first, or it will run a second time. Otherwise, "
                        + action;
    }

    private Finding missing(HistoryRow row) {
        String predicate = "(version " + row.version() + ") is " + (row.state() == State.PARTIAL ? "half " : "")
                + "applied, but its " + (row.kind() == Kind.JAVA ? "class" : "file") + " is missing.";
        String action = "restore it, or check {migrations}.locations. If it was removed on purpose, start once with "
                + Finding.repair(RepairAction.FORGET, row.version());
        return FindingCode.MISSING_FILE.about(row.script(), predicate, unlessRenumbered(row, action));
    }

    private void reportDeleted() {
        if (config.allowMissing()) {
            notes.add(FindingCode.MISSING_FILE.note("migrations.allow-missing passes over " + deleted.size()
                    + " applied migration(s) that are missing."));
            return;
        }
        if (deleted.size() < MANY_MISSING) {
            deleted.forEach(row -> problems.add(missing(row)));
            return;
        }
        deleted.sort(Comparator.comparing(HistoryRow::version));
        Version last = deleted.get(deleted.size() - 1).version();
        String scripts =
                deleted.stream().limit(MISSING_SHOWN).map(HistoryRow::script).collect(Collectors.joining(", "));
        HistoryRow suspect = deleted.stream()
                .filter(row -> renumberings.namesake(row) != null)
                .findFirst()
                .orElse(deleted.get(0));
        String description = deleted.size() + " applied migrations, up to version " + last + ", are missing: " + scripts
                + (deleted.size() > MISSING_SHOWN ? ", ..." : ".");
        String action = "restore them, or check {migrations}.locations. If they were removed on purpose, ";
        problems.add(
                FindingCode.MISSING_FILE.error(description, unlessRenumbered(suspect, action + snapshotAdvice(last))));
    }

    private static String snapshotAdvice(Version last) {
        return "a new database needs a snapshot in their place: add a schema.sql that holds the whole schema at"
                + " version " + last + " and begins with '-- +migrate Snapshot: " + last + "'.";
    }

    private void reportNewer() {
        HistoryRow highest = Collections.max(newer, Comparator.comparing(HistoryRow::version));
        boolean hasNone = available.latest.equals(Version.NONE);
        String description = "The database is newer than the application: it has version " + highest.version() + " ("
                + highest.script() + (highest.state() == State.PARTIAL ? ", half applied" : "")
                + "), and the application "
                + (hasNone ? "has no migrations." : "knows versions up to " + available.latest + ".");
        if (config.allowNewer()) {
            notes.add(FindingCode.DATABASE_NEWER.note(description));
            return;
        }
        String action = "run the newer release, or restore the files if they are missing. To start all the same, as in"
                + " a rolling deploy, set {migrations}.allow-newer=true.";
        if (highest.state() == State.PARTIAL && highest.kind() != Kind.UNKNOWN) {
            action += " To abandon the attempt, undo its committed part by hand and start once with "
                    + Finding.repair(RepairAction.FORGET, highest.version());
        } else if (hasNone) {
            action += " If the files were removed on purpose, " + snapshotAdvice(highest.version());
        } else if (changed.stream().anyMatch(file -> file.version().equals(available.latest))) {
            action += " If the files were squashed into one, " + snapshotAdvice(highest.version())
                    + " Then delete the squashed file.";
        }
        problems.add(FindingCode.DATABASE_NEWER.error(description, unlessRenumbered(highest, action)));
    }

    private void checkOldEnough(HistoryRow current) {
        Version version = current.version();
        Version minimum = config.minVersion();
        if (minimum != null && minimum.isAfter(version)) {
            problems.add(FindingCode.DATABASE_TOO_OLD.error(
                    "The database is at version " + version + ", which is older than migrations.min-version, " + minimum
                            + ".",
                    "first upgrade it to version " + minimum + " with an earlier release of the application."));
        } else if (!version.equals(minimum) && available.covered.isAfter(version) && !leadsToSnapshot(current)) {
            problems.add(FindingCode.DATABASE_TOO_OLD.error(
                    "The database is too old for the remaining migrations: it is at version " + version
                            + ", and files between that and the snapshot's version, " + available.covered
                            + ", seem to have been deleted.",
                    "first upgrade it with an earlier release that still has them. If none is missing, say so with"
                            + " {migrations}.min-version=" + version + "."));
        }
    }

    /**
     * Covered files are deleted oldest first. The way to the snapshot is whole if the database's own file is still
     * there, or the numbers from it on are unbroken, and in either case if it ends at the snapshot's version.
     */
    private boolean leadsToSnapshot(HistoryRow current) {
        NavigableMap<Version, Migration> way =
                available.versioned.subMap(current.version(), false, available.covered, true);
        if (!way.containsKey(available.covered)) {
            return false;
        }
        Map.Entry<Version, Migration> before = available.versioned.floorEntry(current.version());
        if (before != null && before.getValue().kind() == Kind.SQL) {
            return true;
        }
        if (available.covered.count().isEmpty()) {
            return current.kind() == Kind.BASELINE && current.version().equals(Version.ZERO);
        }
        int next = current.version().count().orElse(0) + 1;
        return IntStream.rangeClosed(next, available.covered.count().getAsInt())
                .allMatch(number ->
                        way.keySet().stream().anyMatch(each -> each.count().orElse(-1) == number));
    }
}
