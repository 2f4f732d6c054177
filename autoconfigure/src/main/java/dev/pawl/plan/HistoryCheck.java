package dev.pawl.plan;

import static java.util.Objects.requireNonNull;

import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Migration;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Progress;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.Settings;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.stream.IntStream;

/** Compares what the database has been through with what the application holds. */
final class HistoryCheck {

    private final Available available;
    private final Settings settings;
    private final List<Problem> problems;
    private final List<String> notes;
    private final List<HistoryRow> newer = new ArrayList<>();
    private final List<Migration> changed = new ArrayList<>();

    /** Adds what it finds to the problems and notes. */
    HistoryCheck(Available available, Applied applied, Settings settings, List<Problem> problems, List<String> notes) {
        this.available = available;
        this.settings = settings;
        this.problems = problems;
        this.notes = notes;
        for (HistoryRow row : applied.rows()) {
            check(row);
        }
        if (!newer.isEmpty()) {
            reportNewer();
        }
        if (applied.current() != null) {
            checkOldEnough(requireNonNull(applied.row(applied.current())));
        }
    }

    boolean databaseIsNewer() {
        return !newer.isEmpty();
    }

    List<Migration> changed() {
        return changed;
    }

    private void check(HistoryRow row) {
        if (row.kind() == Kind.REPEATABLE || row.kind() == Kind.EXTERNAL) {
            return;
        }
        boolean hasOwnFile = row.kind() == Kind.SQL || row.kind() == Kind.JAVA;
        Migration migration = (hasOwnFile ? available.versioned() : available.snapshots()).get(row.version());
        if (row.version().isAfter(available.latest())) {
            // A baseline may be set before the first file is written.
            if (row.kind() != Kind.BASELINE || !available.latest().equals(Version.NONE)) {
                newer.add(row);
            }
        } else if (migration != null && hasOwnFile) {
            checkUnchanged(migration, row);
        } else if (migration == null
                && (row.state() == State.PARTIAL || (hasOwnFile && row.version().isAfter(available.covered())))) {
            problems.add(missing(row));
        }
    }

    private void checkUnchanged(Migration migration, HistoryRow row) {
        boolean renamedCode =
                row.kind() == Kind.JAVA && row.checksum() == null && !row.name().equals(migration.name());
        if (renamedCode || (row.kind() != migration.kind() && row.adoptedFrom() == null)) {
            changed.add(migration);
            problems.add(new Problem(
                    "Version " + row.version() + " was applied as '" + row.name() + "' (" + row.script()
                            + "), but is now '" + migration.name() + "' (" + migration.script() + ").",
                    "if they are two migrations, give the new one another version. If it is one that was renamed or"
                            + " rewritten, start once with " + RepairAction.ACCEPT_CHECKSUM.arguments(row.version())));
            return;
        }
        if (row.state() == State.PARTIAL
                || row.checksum() == null
                || row.checksum().equals(migration.checksum())) {
            return;
        }
        if (migration.checksum() == null) {
            problems.addAll(migration.problems(Progress.NONE));
            return;
        }
        boolean sameContent =
                row.contentChecksum() != null && row.contentChecksum().equals(migration.contentChecksum());
        if (sameContent && !settings.isStrict()) {
            notes.add("Migration " + migration.script()
                    + " was edited after it was applied, but only in comments or spacing.");
            return;
        }
        changed.add(migration);
        problems.add(new Problem(
                "Migration " + migration.script() + " has changed since it was applied"
                        + (sameContent ? ", in comments or spacing, which migrations.strict forbids." : ".")
                        + "\n    checksum when applied: " + row.checksum()
                        + "\n    checksum now:          " + migration.checksum(),
                "restore the file, and put the change in a new migration. If the database already has what the file"
                        + " says now, start once with " + RepairAction.ACCEPT_CHECKSUM.arguments(row.version())));
    }

    private static Problem missing(HistoryRow row) {
        return new Problem(
                "Migration " + row.script() + " (version " + row.version() + ") is "
                        + (row.state() == State.PARTIAL ? "half " : "") + "applied, but its "
                        + (row.kind() == Kind.JAVA ? "class" : "file") + " is missing.",
                "restore it, or check migrations.locations. If it was removed on purpose, start once with "
                        + RepairAction.FORGET.arguments(row.version()));
    }

    private void reportNewer() {
        HistoryRow highest = Collections.max(newer, Comparator.comparing(HistoryRow::version));
        String description = "The database is newer than the application: it has version " + highest.version() + " ("
                + highest.script() + (highest.state() == State.PARTIAL ? ", half applied" : "")
                + "), and the application "
                + (available.latest().equals(Version.NONE)
                        ? "has no migrations."
                        : "knows versions up to " + available.latest() + ".");
        if (settings.isAllowNewer()) {
            notes.add(description);
            return;
        }
        String action = "run the newer release, or restore the files if they are missing. To start all the same, as in"
                + " a rolling deploy, set migrations.allow-newer=true.";
        if (highest.state() == State.PARTIAL) {
            action += " To abandon the attempt, undo its committed part by hand and start once with "
                    + RepairAction.FORGET.arguments(highest.version());
        }
        problems.add(new Problem(description, action));
    }

    private void checkOldEnough(HistoryRow current) {
        Version version = current.version();
        String minimum = settings.getMinVersion();
        if (minimum != null && Version.of(minimum).isAfter(version)) {
            problems.add(new Problem(
                    "The database is at version " + version + ", which is older than migrations.min-version, " + minimum
                            + ".",
                    "first upgrade it to version " + minimum + " with an earlier release of the application."));
        } else if (!version.toString().equals(minimum)
                && available.covered().isAfter(version)
                && !leadsToSnapshot(current)) {
            problems.add(new Problem(
                    "The database is too old for the remaining migrations: it is at version " + version
                            + ", and files between that and the snapshot's version, " + available.covered()
                            + ", seem to have been deleted.",
                    "first upgrade it with an earlier release that still has them. If none is missing, say so with"
                            + " migrations.min-version=" + version + "."));
        }
    }

    /**
     * Covered files are deleted oldest first. The way to the snapshot is whole if the database's own file is still
     * there, or the numbers from it on are unbroken, and in either case if it ends at the snapshot's version.
     */
    private boolean leadsToSnapshot(HistoryRow current) {
        NavigableMap<Version, Migration> way =
                available.versioned().subMap(current.version(), false, available.covered(), true);
        if (!way.containsKey(available.covered())) {
            return false;
        }
        Map.Entry<Version, Migration> before = available.versioned().floorEntry(current.version());
        if (before != null && before.getValue().kind() == Kind.SQL) {
            return true;
        }
        if (available.covered().count().isEmpty()) {
            return current.kind() == Kind.BASELINE && current.version().equals(Version.ZERO);
        }
        return IntStream.rangeClosed(
                        current.version().count().orElse(0) + 1,
                        available.covered().count().getAsInt())
                .allMatch(number -> way.keySet().stream()
                        .anyMatch(version -> version.count().orElse(-1) == number));
    }
}
