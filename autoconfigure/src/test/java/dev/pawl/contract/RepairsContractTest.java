package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.CHANGED_FILE;
import static dev.pawl.migration.RepairAction.RENUMBER;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.add;
import static dev.pawl.support.Fixtures.rows;
import static dev.pawl.support.Fixtures.withTable;
import static dev.pawl.support.RenumberedFiles.assertAdvisesOnlyToMove;
import static dev.pawl.support.RenumberedFiles.replace;
import static dev.pawl.support.Resumes.halfApplied;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.HistoryEntry;
import dev.pawl.internal.model.Checksum;
import dev.pawl.migration.RepairAction;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;

class RepairsContractTest {

    @OnDatabases
    void repairForgetsAHalfAppliedAttempt(TestDatabase db) {
        assertThat(halfApplied(db).repair(2, RepairAction.FORGET))
                .contains("before: half applied", "now:    not applied");

        db.write("002_x.sql", "INSERT INTO t VALUES (9);").migrate();
        assertThat(rows(db)).isEqualTo("1 2 9");
    }

    @OnDatabases
    void repairMarksAMigrationAppliedWithoutRunningIt(TestDatabase db) {
        halfApplied(db).write("003_y.sql", "INSERT INTO t VALUES (9);");

        db.repair(2, RepairAction.MARK_APPLIED);
        db.repair(3, RepairAction.MARK_APPLIED);

        assertThat(db.migrate()).isEmpty();
        assertThat(rows(db)).isEqualTo("1 2");
    }

    @OnDatabases
    void repairAcceptsOneChangedChecksumAndNoOther(TestDatabase db) {
        db.write("001_a.sql", "SELECT 1;").write("002_b.sql", "SELECT 2;").migrate();
        db.write("001_a.sql", "SELECT 10;").write("002_b.sql", "SELECT 20;");

        assertThat(db.repair(1, RepairAction.ACCEPT_CHECKSUM))
                .contains(Checksum.of("SELECT 1;"), Checksum.of("SELECT 10;"));

        assertThatFailure(db).hasCodes(CHANGED_FILE).inFiles("002_b.sql");
    }

    @OnDatabases
    void aChainMovesInOneRepairAndTheFileAtTheOldVersionThenRuns(TestDatabase db) {
        withTable(db).write("002_a.sql", add(1)).write("003_b.sql", add(2)).migrate();
        HistoryEntry before = db.migrator().history().get(1);
        replace(db, "003_b.sql", "004_b.sql", add(2));
        replace(db, "002_a.sql", "003_a.sql", add(1));
        db.write("002_new.sql", add(3));

        assertAdvisesOnlyToMove(
                db,
                2,
                "002_a.sql (version 2) is now 003_a.sql (version 3)",
                "003_b.sql (version 3) is now 004_b.sql (version 4)",
                "--migrations.out-of-order=true to apply what has a lower version: 002_new.sql");
        assertThat(db.migrator().status().unsound()).contains("003_a.sql");
        assertThat(db.repair(2, RENUMBER)).contains("is now 004_b.sql", "--migrations.out-of-order=true");

        assertThat(db.migrator().history().get(1))
                .extracting(HistoryEntry::script, HistoryEntry::checksum, HistoryEntry::appliedAt)
                .containsExactly("003_a.sql", before.checksum(), before.appliedAt());
        db.settings().setOutOfOrder(true);
        assertThat(db.migrate()).containsExactly("002_new.sql");
        assertThat(db.history()).isEqualTo("1 3 4 2");
        assertThat(rows(db)).isEqualTo("1 2 3");
    }
}
