package dev.pawl.internal.plan;

import static dev.pawl.internal.model.Finding.Severity.ERROR;
import static dev.pawl.internal.model.Finding.Severity.NOTE;
import static dev.pawl.internal.model.FindingCode.BAD_DEPENDENCY;
import static dev.pawl.internal.model.FindingCode.BAD_TARGET;
import static dev.pawl.internal.model.FindingCode.CHANGED_FILE;
import static dev.pawl.internal.model.FindingCode.DATABASE_NEWER;
import static dev.pawl.internal.model.FindingCode.DATABASE_TOO_OLD;
import static dev.pawl.internal.model.FindingCode.HALF_APPLIED;
import static dev.pawl.internal.model.FindingCode.HELD_BACK;
import static dev.pawl.internal.model.FindingCode.IN_DOUBT;
import static dev.pawl.internal.model.FindingCode.LATE_FILE;
import static dev.pawl.internal.model.FindingCode.MALFORMED_SQL;
import static dev.pawl.internal.model.FindingCode.MISSING_FILE;
import static dev.pawl.internal.model.FindingCode.RENUMBERED;
import static dev.pawl.internal.plan.Offered.repeatable;
import static dev.pawl.internal.plan.Offered.snapshot;
import static dev.pawl.internal.plan.Offered.sql;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.model.Position;
import dev.pawl.internal.model.Progress;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.Test;

class PlannerTest {

    private static final Offered A = sql("1_a");
    private static final Offered B = sql("2_b");
    private static final Offered C = sql("3_c");
    private static final Offered D = sql("4_d");
    private static final Position LINE_3 = new Position(1, 3, "first");
    private static final Position LINE_7 = new Position(2, 7, "second");

    private final Settings settings = new Settings();
    private List<HistoryRow> history = List.of();

    private void applied(Offered... migrations) {
        history = Stream.of(migrations).map(Offered::applied).toList();
    }

    private Plan plan(Migration... available) {
        return Planner.plan(List.of(available), history, MigratorConfig.of(settings, List.of()));
    }

    private static List<Tuple> findings(Plan plan) {
        return Stream.concat(plan.problems().stream(), plan.notes().stream())
                .map(finding -> tuple(finding.code(), finding.severity(), finding.file(), finding.line()))
                .toList();
    }

    private static Tuple error(FindingCode code, String file) {
        return tuple(code, ERROR, file, 0);
    }

    private static Tuple error(FindingCode code) {
        return error(code, null);
    }

    private static void assertRuns(Plan plan, String... scripts) {
        assertThat(plan.problems()).isEmpty();
        assertThat(plan.steps()).map(step -> step.migration().script()).containsExactly(scripts);
    }

    private static void assertFinds(Plan plan, Tuple... findings) {
        assertThat(findings(plan)).containsExactly(findings);
    }

    private static void assertNotes(Plan plan, FindingCode code) {
        assertThat(plan.notes()).extracting(Finding::code, Finding::severity).containsExactly(tuple(code, NOTE));
    }

    @Test
    void whatIsNotAppliedRunsInNumericOrder() {
        assertRuns(plan(sql("10.10_z"), sql("10.2_y"), sql("9_x"), A), "1_a", "9_x", "10.2_y", "10.10_z");
        applied(A, B);
        assertRuns(plan(A, B, C), "3_c");
        assertRuns(plan(A, B));
        assertFinds(plan(A, B));
    }

    @Test
    void aMigrationWaitsForItsDependenciesAndNoLonger() {
        assertRuns(plan(A.dependingOn("3"), B, C, D), "2_b", "3_c", "1_a", "4_d");
        assertRuns(plan(A.dependingOn("2", "4"), B.dependingOn("3"), C, D), "3_c", "2_b", "4_d", "1_a");
    }

    @Test
    void anUnknownDependencyIsRefusedUnlessItIsCovered() {
        assertThat(plan(C.dependingOn("2")).problems()).map(Finding::code).containsExactly(BAD_DEPENDENCY);
        history = List.of(HistoryRow.baseline(B.version(), "tester"));
        assertRuns(plan(C.dependingOn("2")), "3_c");
    }

    @Test
    void eachCircleIsReportedOnceAndWithoutWhatOnlyWaitsForIt() {
        Plan plan = plan(A.dependingOn("2"), B.dependingOn("3"), C.dependingOn("2"), D.dependingOn("4"));

        assertFinds(plan, error(BAD_DEPENDENCY), error(BAD_DEPENDENCY));
        assertThat(plan.problems().get(0).description()).contains(": 2_b -> 3_c -> 2_b.");
        assertThat(plan.problems().get(1).description()).contains(": 4_d -> 4_d.");
    }

    @Test
    void theTargetHoldsBackWhatLiesBeyondIt() {
        settings.setTarget("002");
        Plan plan = plan(A, B, C, D);

        assertRuns(plan, "1_a", "2_b");
        assertThat(plan.heldBack()).containsExactly(C, D);
        assertNotes(plan, HELD_BACK);
        assertThat(plan(A, B.dependingOn("3"), C).problems()).map(Finding::code).containsExactly(BAD_DEPENDENCY);
    }

    @Test
    void theTargetMustBeAVersionThatExistsOrZero() {
        settings.setTarget("7");
        assertFinds(plan(A, B), error(BAD_TARGET));
        settings.setTarget("0");
        assertRuns(plan(A, B));
    }

    @Test
    void aLateFileIsRefusedUnlessOutOfOrder() {
        applied(A, C);
        assertFinds(plan(A, B, C, D), error(LATE_FILE, "2_b"));
        settings.setOutOfOrder(true);
        assertRuns(plan(A, B, C, D), "2_b", "4_d");
    }

    @Test
    void aFileIsLateIfTheDatabaseIsPastWhatItWaitedFor() {
        applied(C, D);
        assertFinds(plan(B.dependingOn("3"), C, D), error(LATE_FILE, "2_b"));
        assertRuns(plan(A.dependingOn("2"), B.dependingOn("4"), C, D), "2_b", "1_a");
    }

    @Test
    void aChangedFileIsRefused() {
        applied(A, B);
        Offered edited = B.doing("more");

        assertFinds(plan(A, edited), error(CHANGED_FILE, "2_b"));
        assertThat(plan(A, edited).changed()).containsExactly(edited);
        assertThat(plan(A, B.as(Kind.JAVA)).problems()).map(Finding::code).containsExactly(CHANGED_FILE);
    }

    @Test
    void aChangedCommentIsOnlyNotedUnlessStrict() {
        applied(A);
        Plan lenient = plan(A.commented(), B);
        assertRuns(lenient, "2_b");
        assertNotes(lenient, CHANGED_FILE);
        assertThat(lenient.changed()).isEmpty();

        settings.setStrict(true);
        assertFinds(plan(A.commented(), B), error(CHANGED_FILE, "1_a"));
    }

    @Test
    void missingFilesAreNamedOneByOneUntilTheyAreMany() {
        applied(A, B, C, D);
        assertFinds(plan(C, D), error(MISSING_FILE, "1_a"), error(MISSING_FILE, "2_b"));
        assertFinds(plan(D), error(MISSING_FILE));
    }

    @Test
    void codeThatAnotherToolAppliedNeedsNoFile() {
        applied(A, B.as(Kind.EXTERNAL));
        assertRuns(plan(A, C), "3_c");
    }

    @Test
    void aNewerDatabaseIsAnErrorOrANote() {
        applied(A, B, C);
        assertFinds(plan(A), error(DATABASE_NEWER));

        settings.setAllowNewer(true);
        assertRuns(plan(A));
        assertNotes(plan(A), DATABASE_NEWER);
        assertThat(plan(A).databaseIsNewer()).isTrue();
        assertThat(plan(A, B, C).databaseIsNewer()).isFalse();
    }

    @Test
    void minVersionRefusesAnOldDatabaseButNotAnEmptyOne() {
        settings.setMinVersion("2");
        assertRuns(plan(A, B), "1_a", "2_b");
        applied(A);
        assertFinds(plan(A, B), error(DATABASE_TOO_OLD));
        applied(A, B);
        assertRuns(plan(A, B, C), "3_c");
    }

    @Test
    void aDatabaseIsTooOldIfItsWayToTheSnapshotHasAHole() {
        applied(A);
        assertRuns(plan(B, C, snapshot("3")), "2_b", "3_c");
        assertFinds(plan(C, snapshot("3")), error(DATABASE_TOO_OLD));
        assertFinds(plan(A, B, snapshot("3")), error(DATABASE_TOO_OLD));

        settings.setMinVersion("1");
        assertRuns(plan(C, snapshot("3")), "3_c");
    }

    @Test
    void anEmptyDatabaseTakesTheNewestSnapshotWithinTheTarget() {
        Migration[] all = {A, B, C, D, snapshot("1"), snapshot("3")};
        assertRuns(plan(all), "3_schema", "4_d");
        history = List.of(HistoryRow.baseline(Version.NONE, "tester"));
        assertRuns(plan(all), "3_schema", "4_d");
        settings.setTarget("2");
        assertRuns(plan(all), "1_schema", "2_b");
    }

    @Test
    void whatASnapshotCoversNeedsNeitherRowNorFile() {
        applied(snapshot("3"));
        assertRuns(plan(A, B, C, D, snapshot("3").doing("more")), "4_d");
        applied(A, B, C);
        assertRuns(plan(D, snapshot("3")), "4_d");
    }

    @Test
    void repeatablesRunLastAndAgainIfTheyDifferFromTheirLastRun() {
        Offered view = repeatable("view");
        assertRuns(plan(view, A), "1_a", "R_view");
        applied(A, view);
        assertRuns(plan(view, A));
        applied(A, view, view.doing("more"));
        assertRuns(plan(view, A), "R_view");
    }

    @Test
    void anOlderReleaseDoesNotPutItsRepeatablesBack() {
        applied(A, B, repeatable("view").doing("new"));
        settings.setAllowNewer(true);
        assertRuns(plan(A, repeatable("view").doing("old")));
    }

    @Test
    void aHalfAppliedMigrationGoesFirstAndMayHaveBeenCorrected() {
        HistoryRow attempt = C.halfApplied(Progress.at(LINE_3));
        history = List.of(A.applied(), attempt);
        Offered corrected = C.doing("more");

        assertThat(plan(A, B, corrected).steps()).containsExactly(new Step(corrected, attempt), new Step(B, null));
        assertFinds(plan(A, B, corrected));
        assertFinds(plan(A, D), error(MISSING_FILE, "3_c"));
    }

    @Test
    void aHalfAppliedSnapshotGoesOn() {
        HistoryRow attempt = snapshot("2").halfApplied(Progress.at(LINE_3));
        history = List.of(attempt);

        assertThat(plan(A, B, C, snapshot("2")).steps())
                .containsExactly(new Step(snapshot("2"), attempt), new Step(C, null));
    }

    @Test
    void aFaultCountsOnlyInWhatIsStillToRun() {
        Offered faulty = A.withFault(MALFORMED_SQL.error("a fault", "mend it").in("1_a", 3));
        assertFinds(plan(faulty), tuple(MALFORMED_SQL, ERROR, "1_a", 3));
        history = List.of(faulty.halfApplied(Progress.at(LINE_3)));
        assertRuns(plan(faulty), "1_a");
        applied(faulty);
        assertRuns(plan(faulty));
    }

    @Test
    void aStatementInFlightIsInDoubtUnlessItHasAFootprint() {
        history = List.of(A.halfApplied(new Progress(LINE_3, LINE_7, null)));
        assertFinds(plan(A), tuple(IN_DOUBT, ERROR, "1_a", 7));
        history = List.of(A.halfApplied(new Progress(LINE_3, LINE_7, "what the catalog said")));
        assertRuns(plan(A), "1_a");
    }

    @Test
    void nothingGoesOnFromARowOfAnUnknownKind() {
        history = List.of(A.as(Kind.UNKNOWN).halfApplied(Progress.at(LINE_3)));
        assertFinds(plan(A), error(HALF_APPLIED, "1_a"));
        assertThat(plan(A).steps()).isEmpty();
    }

    @Test
    void aRenumberedFileIsNeitherMissingNorLateNorAStep() {
        applied(A, C);
        for (Offered moved : List.of(sql("4_c"), sql("2_c"), sql("4_other").doing(C.contentChecksum()))) {
            Plan plan = plan(A, moved);
            assertFinds(plan, error(RENUMBERED));
            assertThat(plan.steps()).isEmpty();
            assertThat(plan.changed()).containsExactly(moved);
        }
    }

    @Test
    void aCopyIsNoRenumberingWhileTheOriginalIsThere() {
        applied(A, B);
        assertRuns(plan(A, B, sql("3_b")), "3_b");
    }

    @Test
    void ofTwoCopiesOfAFileThatIsGoneNeitherRuns() {
        applied(A, B);
        Plan plan = plan(A, C.doing(B.contentChecksum()), D.doing(B.contentChecksum()));

        assertFinds(plan, error(RENUMBERED, "2_b"));
        assertThat(plan.steps()).isEmpty();
    }
}
