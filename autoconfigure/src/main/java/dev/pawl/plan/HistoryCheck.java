package dev.pawl.plan;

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
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/** Compares what the database has been through with what the application holds. */
final class HistoryCheck {

    private final NavigableMap<Version, Migration> available;
    private final Settings settings;
    private final List<Problem> problems;
    private final List<String> notes;

    HistoryCheck(
            NavigableMap<Version, Migration> available, Settings settings, List<Problem> problems, List<String> notes) {
        this.available = available;
        this.settings = settings;
        this.problems = problems;
        this.notes = notes;
    }

    /** Returns whether the database is ahead of the application. */
    boolean check(Applied applied) {
        List<HistoryRow> newer = new ArrayList<>();
        for (HistoryRow row : applied.rows()) {
            Migration migration = available.get(row.version());
            if (row.kind() == Kind.BASELINE) {
                if (!available.isEmpty() && row.version().isAfter(available.lastKey())) {
                    newer.add(row);
                }
            } else if (migration != null) {
                checkUnchanged(migration, row);
            } else if (available.isEmpty() || row.version().isAfter(available.lastKey())) {
                newer.add(row);
            } else {
                problems.add(missing(row));
            }
        }
        if (!newer.isEmpty()) {
            reportNewer(newer);
        }
        checkMinVersion(applied.current());
        return !newer.isEmpty();
    }

    private void checkUnchanged(Migration migration, HistoryRow row) {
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
            notes.add("Migration " + migration.script() + " was edited after it was applied, but only in comments or"
                    + " spacing.");
            return;
        }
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
                        + (row.state() == State.PARTIAL ? "half " : "") + "applied, but its file is missing.",
                "restore the file, or check migrations.locations. If it was removed on purpose, start once with "
                        + RepairAction.FORGET.arguments(row.version()));
    }

    private void reportNewer(List<HistoryRow> newer) {
        HistoryRow highest = Collections.max(newer, Comparator.comparing(HistoryRow::version));
        String description = "The database is newer than the application: it has version " + highest.version() + " ("
                + highest.script() + (highest.state() == State.PARTIAL ? ", half applied" : "")
                + "), and the application "
                + (available.isEmpty() ? "has no migrations." : "knows versions up to " + available.lastKey() + ".");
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

    private void checkMinVersion(@Nullable Version current) {
        String minimum = settings.getMinVersion();
        if (minimum != null && current != null && Version.of(minimum).isAfter(current)) {
            problems.add(new Problem(
                    "The database is at version " + current + ", which is older than migrations.min-version, " + minimum
                            + ".",
                    "first upgrade it to version " + minimum + " with an earlier release of the application."));
        }
    }
}
