package dev.pawl.plan;

import static java.util.Objects.requireNonNull;

import dev.pawl.migration.Migration;
import dev.pawl.migration.Position;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Progress;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.Version;

/** Words the one thing that Pawl cannot settle by itself: whether a statement took effect. */
public final class Doubt {

    private Doubt() {}

    static Problem problem(Migration migration, Progress progress) {
        Position inFlight = requireNonNull(progress.inFlight());
        return new Problem(
                "Migration " + migration.script() + " was interrupted at line " + inFlight.line() + "."
                        + migration.excerpt(inFlight) + "\n\n" + describe(progress),
                action(migration.version()));
    }

    public static String describe(Progress progress) {
        Position inFlight = requireNonNull(progress.inFlight());
        return progress.done().describe() + ". What follows, through statement " + inFlight.statement() + " on line "
                + inFlight.line() + ", is in doubt: it may have taken effect, wholly or in part.";
    }

    public static String action(Version version) {
        return "look in the database, and finish or undo by hand what is half done. If it has then taken effect, start"
                + " once with " + RepairAction.MARK_STATEMENT_APPLIED.arguments(version)
                + "\nIf it has not, start once with " + RepairAction.RETRY_STATEMENT.arguments(version);
    }
}
