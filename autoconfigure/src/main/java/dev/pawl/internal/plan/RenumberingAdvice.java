package dev.pawl.internal.plan;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.State;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Words what was renumbered, with only those ways out that run nothing twice. */
public final class RenumberingAdvice {

    private RenumberingAdvice() {}

    static List<Finding> problems(Renumberings found, boolean outOfOrder) {
        List<Finding> problems = new ArrayList<>();
        if (!found.moves().isEmpty()) {
            problems.add(FindingCode.RENUMBERED.error(describe(found), action(found, outOfOrder)));
        }
        found.ambiguous.forEach((row, candidates) -> problems.add(FindingCode.RENUMBERED.about(
                row.script(),
                "(version " + row.version() + ") seems to have been renumbered: what it applied is now in "
                        + scripts(candidates)
                        + ". Since several migrations have that content, it is not clear which is which.",
                "give it back its version, or at least its name, and keep any copy of it out of the locations until the"
                        + " history is right.")));
        return problems;
    }

    private static String describe(Renumberings found) {
        List<Renumberings.Move> moves = found.moves();
        StringBuilder text = new StringBuilder(
                moves.size() == 1
                        ? "A migration was renumbered after it ran, and must not run a second time."
                        : moves.size() + " migrations were renumbered after they ran, and must not run a second time.");
        moves.forEach(move -> text.append("\n    " + describe(move)));
        for (HistoryRow row : found.rowsInTheWay()) {
            text.append("\nVersion " + row.version() + " is still recorded for " + row.script() + ", which is gone.");
        }
        return text.toString();
    }

    public static String describe(Renumberings.Move move) {
        HistoryRow row = move.row();
        return row.script() + " (version " + row.version() + (row.state() == State.PARTIAL ? ", half applied" : "")
                + ") is now " + move.migration().script() + " (version "
                + move.migration().version() + ")";
    }

    private static String action(Renumberings found, boolean outOfOrder) {
        String undo = (found.moves().size() == 1 ? "give it back its version" : "give them back their versions")
                + ", and give anything new a higher one.";
        if (found.rowsInTheWay().isEmpty()) {
            HistoryRow first = found.moves().get(0).row();
            return undo + " To keep the new numbers, move the history with them: start once with "
                    + Finding.repair(RepairAction.RENUMBER, first.version())
                    + (outOfOrder ? "" : aboutLateFiles(found));
        }
        HistoryRow gone = found.rowsInTheWay().get(0);
        String restore = " Restore " + gone.script() + ", or run the release that has it.";
        // An adopted row would only be adopted again, and one that is in doubt may have a file yet.
        if (gone.adoptedFrom() != null || found.ambiguous.containsKey(gone) || found.namesake(gone) != null) {
            return undo + restore;
        }
        return undo + restore + " If it was removed on purpose, start once with "
                + Finding.repair(RepairAction.FORGET, gone.version())
                + "\nThe next start then says how to move the history.";
    }

    /** A line to append; empty if no migration will be late. */
    public static String aboutLateFiles(Renumberings found) {
        List<Migration> late = found.lateAfterwards();
        return late.isEmpty()
                ? ""
                : "\nAfter the repair, start with --{migrations}.out-of-order=true to apply what has a lower version: "
                        + scripts(late) + ".";
    }

    private static String scripts(List<Migration> migrations) {
        return migrations.stream().map(Migration::script).collect(Collectors.joining(", "));
    }
}
