package dev.pawl.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.model.Progress;
import dev.pawl.migration.Kind;
import dev.pawl.migration.RepairAction;

/** Words the one thing that Pawl cannot settle by itself: whether something took effect. */
public final class InDoubtMessages {

    private InDoubtMessages() {}

    static Finding problem(Migration migration, Progress progress) {
        Position inFlight = requireNonNull(progress.inFlight());
        String place = inFlight.equals(Position.CODE) ? "" : " at line " + inFlight.line();
        String what = "was interrupted" + place + "." + migration.excerpt(inFlight) + "\n\n"
                + describe(new Progress(progress.done(), migration.endOfBlockAt(inFlight), null));
        String script = migration.script();
        return FindingCode.IN_DOUBT.about(script, what, action(migration)).in(script, inFlight.line());
    }

    public static String describe(Progress progress) {
        Position inFlight = requireNonNull(progress.inFlight());
        String what = inFlight.equals(Position.CODE)
                ? "Its code ran outside a transaction, so it"
                : progress.done().describe() + ". What follows, through statement " + inFlight.statement() + " on line "
                        + inFlight.line() + ",";
        return what + " is in doubt: it may have taken effect, wholly or in part.";
    }

    public static String action(Migration migration) {
        boolean code = migration.kind() == Kind.JAVA;
        RepairAction ifDone = code ? RepairAction.MARK_APPLIED : RepairAction.MARK_STATEMENT_APPLIED;
        RepairAction ifNot = code ? RepairAction.FORGET : RepairAction.RETRY_STATEMENT;
        return "look in the database, and finish or undo by hand what is half done. If it has then taken effect, start"
                + " once with " + Finding.repair(ifDone, migration.version())
                + "\nIf it has not, or is safe to run again, start once with "
                + Finding.repair(ifNot, migration.version());
    }
}
