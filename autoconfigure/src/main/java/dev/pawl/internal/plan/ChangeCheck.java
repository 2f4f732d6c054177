package dev.pawl.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.model.Progress;
import dev.pawl.internal.model.RecordedName;
import dev.pawl.migration.Kind;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** Tells the history's check which migrations are no longer what they were when they were applied. */
final class ChangeCheck {

    private final HistoryCheck report;
    private final Applied applied;
    private final MigratorConfig config;
    private final List<Version> acceptable = new ArrayList<>();
    private int lastAcceptable;

    ChangeCheck(HistoryCheck report, Applied applied, MigratorConfig config) {
        this.report = report;
        this.applied = applied;
        this.config = config;
    }

    void check(Migration migration, HistoryRow row) {
        if (migration.kind() == Kind.EXTERNAL) {
            // A class that cannot be loaded has nothing to compare.
            return;
        }
        if (isAnother(migration, row)) {
            boolean hasOneName = row.name().isEmpty() || row.name().equals(row.script());
            String was = hasOneName ? "'" + row.script() + "'" : "'" + row.name() + "' (" + row.script() + ")";
            String description = "Version " + row.version() + " was applied as " + was + ", but is now '"
                    + migration.name() + "' (" + migration.script() + ").";
            String action = "if they are two migrations, give the new one another version. If it is one that was"
                    + " renamed or rewritten, start once with "
                    + Finding.repair(RepairAction.ACCEPT_CHECKSUM, row.version());
            Finding another = FindingCode.CHANGED_FILE.error(description, report.unlessRenumbered(row, action));
            if (row.kind() == Kind.EXTERNAL && migration.kind() == Kind.SQL) {
                // A class may have been ported to a script of any name.
                report.notes.add(FindingCode.CHANGED_FILE.warning(
                        description + " Pawl takes the file for a port, and does not run it; " + action));
            } else {
                refuse(migration, row, another.in(migration.script(), 0), true);
            }
        } else if (row.state() == State.APPLIED
                && row.checksum() != null
                && !row.checksum().equals(migration.checksum())) {
            checkContent(migration, row);
        }
    }

    /** Where there is no checksum, or it may change, the name is all that tells two migrations of one version apart. */
    private boolean isAnother(Migration migration, HistoryRow row) {
        if (row.kind() == Kind.EXTERNAL) {
            return !migration.isPawlsCode() && RecordedName.differs(row.name(), migration.name());
        }
        if (row.kind() != migration.kind() && row.adoptedFrom() == null) {
            return true;
        }
        if (row.checksum() != null && !(config.allowChanged() && hasOtherContent(migration, row))) {
            return false;
        }
        return row.kind() == Kind.JAVA
                ? !row.name().equals(migration.name())
                : !row.script().equals(migration.script()) && RecordedName.differs(row.script(), migration.name());
    }

    private static boolean hasOtherContent(Migration migration, HistoryRow row) {
        return row.state() == State.APPLIED
                && !Objects.equals(row.checksum(), migration.checksum())
                && !Objects.equals(row.contentChecksum(), migration.contentChecksum());
    }

    private void checkContent(Migration migration, HistoryRow row) {
        if (migration.checksum() == null) {
            report.problems.addAll(migration.problems(Progress.NONE));
            return;
        }
        boolean sameContent =
                row.contentChecksum() != null && row.contentChecksum().equals(migration.contentChecksum());
        if (sameContent && !config.strict()) {
            report.notes.add(FindingCode.CHANGED_FILE
                    .note("Migration " + migration.script()
                            + " was edited after it was applied, but only in comments or spacing.")
                    .in(migration.script(), 0));
            return;
        }
        if (!sameContent && EmptyScripts.wasFilledIn(row, migration)) {
            refuseUnlessAllowed(migration, row, filledIn(row, migration), false);
            return;
        }
        String change = "has changed since it was applied"
                + (sameContent ? ", in comments or spacing, which migrations.strict forbids." : ".")
                + "\n    checksum when applied: " + row.checksum()
                + "\n    checksum now:          " + migration.checksum();
        String action = "restore the file, and put the change in a new migration. If the database already has what the"
                + " file says now, start once with " + Finding.repair(RepairAction.ACCEPT_CHECKSUM, row.version());
        refuseUnlessAllowed(
                migration,
                row,
                FindingCode.CHANGED_FILE.about(migration.script(), change, report.unlessRenumbered(row, action)),
                true);
    }

    private Finding filledIn(HistoryRow row, Migration migration) {
        boolean late = requireNonNull(applied.current).isAfter(row.version()) && !config.outOfOrder();
        String ifLate = "\nLater versions are applied already, so then start with --{migrations}.out-of-order=true.";
        return FindingCode.CHANGED_FILE.about(
                migration.script(),
                "has changed since it was applied: it was empty then, so the SQL that it has now has not run.",
                "to run it, start once with " + Finding.repair(RepairAction.FORGET, row.version())
                        + (late ? ifLate : ""));
    }

    private void refuseUnlessAllowed(Migration migration, HistoryRow row, Finding change, boolean canBeAccepted) {
        if (config.allowChanged()) {
            report.notes.add(change.tolerated());
        } else {
            refuse(migration, row, change, canBeAccepted);
        }
    }

    private void refuse(Migration migration, HistoryRow row, Finding change, boolean canBeAccepted) {
        if (canBeAccepted) {
            acceptable.add(row.version());
            lastAcceptable = report.problems.size();
        }
        report.changed.add(migration);
        report.problems.add(change);
    }

    void offerOneRepair() {
        if (acceptable.size() > 1) {
            report.problems.set(
                    lastAcceptable, report.problems.get(lastAcceptable).offeringToAcceptAll(acceptable));
        }
    }
}
