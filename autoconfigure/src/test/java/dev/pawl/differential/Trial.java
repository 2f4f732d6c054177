package dev.pawl.differential;

import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Runs one script under Pawl in each of the three ways, and judges the runs by the client's. */
final class Trial {

    /** The ways to run a script. */
    enum Mode {
        PLAIN,
        FAULT,
        BUSY
    }

    private final Sandbox sandbox;
    private final Subject pawl;
    private final Script script;
    private final Oracle oracle;
    private final Oracle.Result expected;
    private final FailureCheck failureCheck;

    Trial(Sandbox forPawl, Sandbox forClient, Script script) throws SQLException {
        this.sandbox = forPawl;
        this.pawl = new Subject(forPawl);
        this.script = script;
        this.oracle = new Oracle(forClient, script.fixture());
        this.expected = oracle.run(script.statements());
        this.failureCheck = new FailureCheck(forPawl, oracle, script);
    }

    /** The other modes say something only of a script that ends like the client's when it runs plainly. */
    static boolean deservesOtherModes(List<Verdict> plain) {
        return plain.contains(Verdict.PLAIN_EQUAL) || plain.contains(Verdict.PLAIN_EQUAL_WITH_REMEDY);
    }

    List<Verdict> run(Mode mode) throws Mismatch, SQLException {
        sandbox.reset(script.fixture());
        return switch (mode) {
            case PLAIN -> List.of(plainly());
            case FAULT -> withFaultThenCorrected();
            case BUSY -> List.of(againstBusyTable());
        };
    }

    private Verdict plainly() throws Mismatch, SQLException {
        List<String> statements = script.statements();
        Optional<Report> failure = pawl.migrate(statements);
        int reached = failure.filter(report -> report.line() > 0)
                .map(report -> Script.indexAt(statements, report.line()))
                .orElse(statements.size());
        if (TransactionState.isLostByCommit(
                        statements, each -> oracle.neededCommit(each) && statements.indexOf(each) <= reached)
                && !failure.map(Report::declinesToLoseTransactionState).orElse(false)) {
            throw new Mismatch(
                    "commits although transaction state is still needed",
                    failure.map(Report::message).orElse("It succeeded."));
        }
        if (failure.isPresent()) {
            Verdict verdict = excuse(failure.get());
            failureCheck.verify(statements, failure.get(), sandbox.snapshot(), pawl.history());
            return verdict;
        }
        if (!expected.exit().succeeded()) {
            throw new Mismatch(
                    "succeeds where the client fails", expected.exit().errors());
        }
        requireSuccess(failure);
        return statements.stream().anyMatch(oracle::neededRemedy)
                ? Verdict.PLAIN_EQUAL_WITH_REMEDY
                : Verdict.PLAIN_EQUAL;
    }

    /** Finds why Pawl was right to fail on a script without a planted fault. */
    private Verdict excuse(Report report) throws Mismatch {
        List<String> statements = script.statements();
        int at = report.line() == 0 ? statements.size() : Script.indexAt(statements, report.line());
        if (!expected.exit().succeeded() && at >= expected.exit().stoppedAt()) {
            return Verdict.PLAIN_BOTH_FAILED;
        }
        if (report.findsOrphans() && runsWithoutForeignKeys(statements)) {
            return Verdict.PLAIN_ORPHANS_REFUSED;
        }
        boolean keepsState = report.declinesToLoseTransactionState()
                && TransactionState.isSetUpBeforeCommit(statements, oracle::neededCommit);
        boolean keepsOwnBlock =
                at < statements.size() && oracle.neededRemedy(statements.get(at)) && Script.isInBlock(statements, at);
        if (keepsState || keepsOwnBlock) {
            return Verdict.PLAIN_REMEDY_DECLINED;
        }
        throw new Mismatch("fails where the client does not: " + report.gist(), report.message());
    }

    private static boolean runsWithoutForeignKeys(List<String> statements) {
        return IntStream.range(0, statements.size())
                .anyMatch(i -> statements.get(i).startsWith("DROP TABLE")
                        || (statements.get(i).equals("PRAGMA foreign_keys = OFF;")
                                && !Script.isInBlock(statements, i)));
    }

    private List<Verdict> withFaultThenCorrected() throws Mismatch, SQLException {
        List<String> faulty = script.withFault();
        Report report = pawl.migrate(faulty).orElseThrow(() -> new Mismatch("passes over the fault", ""));
        int blamed = report.line() > 0 ? Script.indexAt(faulty, report.line()) : script.faultAt();
        // The fault may be the only statement that needs what an earlier commit would end.
        boolean foreseen = blamed < script.faultAt()
                && report.declinesToLoseTransactionState()
                && TransactionState.isSetUpBeforeCommit(faulty, oracle::neededCommit);
        if (blamed != script.faultAt() && !foreseen) {
            throw new Mismatch("blames another line than the fault's", report.message());
        }
        Snapshot left = sandbox.snapshot();
        String history = pawl.history();
        restoreCounters(left, failureCheck.verify(faulty, report, left, history));
        Verdict failed = report.inDoubtThrough() > 0
                ? Verdict.FAULT_IN_DOUBT
                : report.committed() > 0 ? Verdict.FAULT_HALF_APPLIED : Verdict.FAULT_ROLLED_BACK;

        Optional<Report> again = pawl.migrate(script.statements());
        if (failed == Verdict.FAULT_ROLLED_BACK
                || !again.map(Report::declinesToResume).orElse(false)) {
            requireSuccess(again);
            return List.of(failed, Verdict.CORRECTED_EQUAL);
        }
        String refusal = again.get().message();
        Mismatch.requireEqual(
                sandbox.snapshot().withoutCounters(), left.withoutCounters(), "declines, but changes more", refusal);
        if (!pawl.history().equals(history)) {
            throw new Mismatch("declines, but changes the history", refusal);
        }
        return List.of(failed, Verdict.CORRECTED_DECLINED);
    }

    /** Gives back the numbers that the failed attempt burnt, so that ids can be compared after the correction too. */
    private void restoreCounters(Snapshot left, Snapshot committed) throws SQLException {
        List<String> resets = new ArrayList<>(committed.counters().values());
        resets.removeAll(left.counters().values());
        sandbox.execute(resets);
    }

    private Verdict againstBusyTable() throws Mismatch, SQLException {
        Optional<Report> failure;
        Verdict verdict;
        try (BusyTable table = new BusyTable(sandbox)) {
            failure = pawl.migrate(script.statements(), sandbox.shortLockTimeout(), () -> table.hold(script.hold()));
            verdict = table.verdict();
        }
        requireSuccess(failure);
        return verdict;
    }

    private void requireSuccess(Optional<Report> failure) throws Mismatch, SQLException {
        if (failure.isPresent()) {
            throw new Mismatch(
                    "fails where the client does not: " + failure.get().gist(),
                    failure.get().message());
        }
        Mismatch.requireEqual(sandbox.snapshot(), expected.state(), "ends unlike the client", "");
        String history = pawl.history();
        if (!history.equals("APPLIED")) {
            throw new Mismatch("succeeds, but the history disagrees", history);
        }
    }
}
