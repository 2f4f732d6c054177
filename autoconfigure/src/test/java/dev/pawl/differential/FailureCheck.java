package dev.pawl.differential;

import java.sql.SQLException;
import java.util.List;
import java.util.Set;

/** Holds the report of a failed run against what the run left, and that against what the client leaves. */
final class FailureCheck {

    private final Sandbox sandbox;
    private final Oracle oracle;
    private final Script script;

    FailureCheck(Sandbox sandbox, Oracle oracle, Script script) {
        this.sandbox = sandbox;
        this.oracle = oracle;
        this.script = script;
    }

    /** Returns the client's state after the statements that are said to be committed. */
    Snapshot verify(List<String> statements, Report report, Snapshot left, String history)
            throws Mismatch, SQLException {
        int committed = report.committed();
        boolean inDoubt = report.inDoubtThrough() > 0;
        boolean nothingStays = committed == 0 && !inDoubt;
        if (nothingStays != report.saysRolledBack() && !report.isRefusal()) {
            throw new Mismatch("the report does not say what stays", report.message());
        }
        if (!history.equals(nothingStays ? "none" : "PARTIAL@" + committed)) {
            throw new Mismatch("the history disagrees with the report", history + "\n" + report.message());
        }
        requireOldRows(statements, report, left);
        Snapshot claimed = committed == 0 ? oracle.untouched() : oracle.committed(statements.subList(0, committed));
        if (inDoubt) {
            requireReasonToDoubt(statements.subList(committed, report.inDoubtThrough()), report, left, claimed);
        } else {
            Mismatch.requireEqual(
                    vouchedFor(left, report),
                    vouchedFor(claimed, report),
                    nothingStays ? "said to be rolled back, but is not" : "is not what the committed part gives",
                    report.message());
        }
        return claimed;
    }

    private static Snapshot vouchedFor(Snapshot state, Report report) {
        return (report.saysJournalModeStays() ? state.withoutJournalMode() : state).withoutCounters();
    }

    private void requireOldRows(List<String> statements, Report report, Snapshot left) throws Mismatch, SQLException {
        if (!left.oldRows().containsAll(oracle.untouched().oldRows())) {
            Set<String> missing = oracle.run(statements).state().oldRows();
            missing.removeAll(left.oldRows());
            if (!missing.isEmpty()) {
                throw new Mismatch("rows are lost that the client kept", missing + "\n" + report.message());
            }
        }
    }

    private void requireReasonToDoubt(List<String> doubted, Report report, Snapshot left, Snapshot claimed)
            throws Mismatch {
        if (doubted.stream().noneMatch(statement -> sandbox.canHideEffects(statement, script))
                && left.withoutCounters()
                        .differenceFrom(claimed.withoutCounters())
                        .isEmpty()) {
            throw new Mismatch("asks for a needless repair", report.message());
        }
    }
}
