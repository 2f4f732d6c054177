package dev.pawl.internal.plan;

import static dev.pawl.internal.model.FindingCode.CHANGED_FILE;
import static dev.pawl.internal.model.FindingCode.MISSING_FILE;
import static dev.pawl.migration.RepairAction.ACCEPT_CHECKSUM;
import static dev.pawl.migration.RepairAction.FORGET;
import static dev.pawl.migration.RepairAction.RENUMBER;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.add;
import static dev.pawl.support.Fixtures.rows;
import static dev.pawl.support.Fixtures.withTable;
import static dev.pawl.support.RenumberedFiles.assertAdvisesOnlyToMove;
import static dev.pawl.support.RenumberedFiles.replace;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.Migrator;
import dev.pawl.code.JavaMigration;
import dev.pawl.code.MigrationContext;
import dev.pawl.migration.Version;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;

/** Each migration adds a row to one table, which so shows what ran and how often. */
class RenumberingTest {

    @OnDatabases(SQLITE)
    void isRecognisedUnderAnotherNameAndWithOtherComments(TestDatabase db) {
        withTable(db).write("002_a.sql", "-- 002\n" + add(1)).migrate();
        replace(db, "002_a.sql", "007_other.sql", "-- 007\n" + add(1));

        assertAdvisesOnlyToMove(db, 2, "002_a.sql", "007_other.sql");
        assertThat(db.repair(2, RENUMBER)).doesNotContain("out-of-order");

        assertThat(db.migrate()).isEmpty();
        assertThat(db.history()).isEqualTo("1 7");
    }

    @OnDatabases(SQLITE)
    void aLowerNumberIsNoNewerDatabaseAndIsPublished(TestDatabase db) {
        db.settings().setPublishVersion("PRAGMA user_version = {version}");
        withTable(db).write("009_a.sql", add(1)).migrate();
        replace(db, "009_a.sql", "002_a.sql", add(1));
        assertAdvisesOnlyToMove(db, 9, "002_a.sql");
        db.settings().setAllowNewer(true);
        db.settings().setOutOfOrder(true);
        assertAdvisesOnlyToMove(db, 9, "002_a.sql");

        db.repair(9, RENUMBER);

        assertThat(db.migrate()).isEmpty();
        assertThat(db.query("PRAGMA user_version")).isEqualTo("2");
    }

    @OnDatabases(SQLITE)
    void twoFilesCanSwapTheirVersions(TestDatabase db) {
        withTable(db).write("002_a.sql", add(1)).write("003_b.sql", add(2)).migrate();
        replace(db, "002_a.sql", "003_a.sql", add(1));
        replace(db, "003_b.sql", "002_b.sql", add(2));

        assertAdvisesOnlyToMove(db, 2, "2 migrations were renumbered");
        db.repair(2, RENUMBER);

        assertThat(db.migrate()).isEmpty();
        assertThat(db.history()).isEqualTo("1 3 2");
    }

    @OnDatabases(SQLITE)
    void theRowOfADeletedFileMustBeForgottenBeforeAnotherTakesItsVersion(TestDatabase db) {
        withTable(db).write("002_a.sql", add(1)).write("003_b.sql", add(2)).migrate();
        db.delete("002_a.sql");
        replace(db, "003_b.sql", "002_b.sql", add(2));

        assertThat(db.failure())
                .contains("still recorded for 002_a.sql", FORGET.arguments(Version.of("2")))
                .doesNotContain("accept-checksum", "action=renumber");
        assertThatThrownBy(() -> db.repair(3, RENUMBER)).hasMessageContaining("still recorded for 002_a.sql");
        db.repair(2, FORGET);
        assertAdvisesOnlyToMove(db, 3, "002_b.sql");
        db.repair(3, RENUMBER);

        assertThat(db.migrate()).isEmpty();
        assertThat(rows(db)).isEqualTo("1 2");
    }

    @OnDatabases(SQLITE)
    void repairsThatWouldRunItTwiceOrDoNotApplyAreRefused(TestDatabase db) {
        withTable(db).write("002_a.sql", add(1)).migrate();
        replace(db, "002_a.sql", "003_a.sql", add(1));

        assertThatThrownBy(() -> db.repair(2, FORGET)).hasMessageContaining("003_a.sql, which would run a second");
        db.write("002_new.sql", add(2));
        assertThatThrownBy(() -> db.repair(2, ACCEPT_CHECKSUM)).hasMessageContaining("would run a second time");
        assertThatThrownBy(() -> db.repair(1, RENUMBER)).hasMessageContaining("not found under another version");
        assertThat(db.history()).isEqualTo("1 2");
    }

    @OnDatabases(SQLITE)
    void equalContentAloneIsNoRenumbering(TestDatabase db) {
        withTable(db).write("002_a.sql", add(1)).write("003_empty.sql", "").migrate();
        assertThat(db.write("004_a.sql", add(1)).migrate()).containsExactly("004_a.sql");

        db.write("002_a.sql", add(5)).write("005_again.sql", add(1));
        assertThatFailure(db).hasCodes(CHANGED_FILE).inFiles("002_a.sql").doesNotContain("renumber");

        db.delete("005_again.sql");
        db.delete("002_a.sql");
        replace(db, "003_empty.sql", "006_unrelated.sql", "");
        assertThatFailure(db)
                .hasCodes(MISSING_FILE, MISSING_FILE)
                .inFiles("002_a.sql", "003_empty.sql")
                .doesNotContain("renumber");

        db.write("schema.sql", "-- +migrate Snapshot: 4\nCREATE TABLE t (n INT);");
        assertThat(db.write("007_a.sql", add(1)).migrate()).containsExactly("006_unrelated.sql", "007_a.sql");
    }

    @OnDatabases(SQLITE)
    void amongFilesWithEqualContentOnlyTheNameDecides(TestDatabase db) {
        withTable(db).write("002_a.sql", add(1)).migrate();
        replace(db, "002_a.sql", "003_x.sql", add(1));
        db.write("004_y.sql", add(1));
        assertThat(db.failure())
                .contains("003_x.sql, 004_y.sql", "not clear which")
                .doesNotContain("mode=repair");

        replace(db, "004_y.sql", "004_a.sql", add(1));
        assertAdvisesOnlyToMove(db, 2, "is now 004_a.sql");
    }

    @OnDatabases(SQLITE)
    void aFileThatWasAlsoEditedGetsAWarning(TestDatabase db) {
        withTable(db).write("002_a.sql", add(1)).migrate();
        replace(db, "002_a.sql", "003_a.sql", add(2));

        assertThat(db.failure()).contains("if 003_a.sql is 002_a.sql under a new version, undo its edits first");
    }

    @OnDatabases(SQLITE)
    void aHalfAppliedFileGoesOnWhereItStopped(TestDatabase db) {
        String start = "-- +migrate Up notransaction\n" + add(1);
        withTable(db).write("002_a.sql", start + "INSERT INTO typo VALUES (2);").failure();
        replace(db, "002_a.sql", "003_a.sql", start + add(2));

        assertAdvisesOnlyToMove(db, 2, "half applied");
        db.repair(2, RENUMBER);

        assertThat(db.migrate()).containsExactly("003_a.sql");
        assertThat(rows(db)).isEqualTo("1 2");
    }

    @OnDatabases(SQLITE)
    void anAdoptedRowIsNotAdoptedAgainOnceItHasMoved(TestDatabase db) {
        for (String foreign : List.of(
                "(version TEXT); INSERT INTO schema_migrations VALUES (1), (2), (3)",
                "(version INT, dirty INT); INSERT INTO schema_migrations VALUES (3, 0)")) {
            db.execute(("CREATE TABLE t (n INT); CREATE TABLE schema_migrations " + foreign).split(";"));
            db.settings().setTable("pawl_history");
            withTable(db).write("002_a.sql", add(1)).write("003_b.sql", add(2)).migrate();
            replace(db, "002_a.sql", "012_a.sql", add(1));
            replace(db, "003_b.sql", "013_b.sql", add(2));
            db.repair(2, RENUMBER);
            db.settings().setOutOfOrder(true);

            assertThat(db.write("002_new.sql", add(3)).migrate()).containsExactly("002_new.sql");

            assertThat(db.history()).isEqualTo("1 12 13 2");
            db.execute("DROP TABLE t", "DROP TABLE schema_migrations", "DROP TABLE pawl_history");
            List.of("002_new.sql", "012_a.sql", "013_b.sql").forEach(db::delete);
        }
    }

    private record Named(String version, String name, String checksum) implements JavaMigration {
        @Override
        public void migrate(MigrationContext context) {
            context.jdbc().sql(add(name.length())).update();
        }
    }

    @OnDatabases(SQLITE)
    void aJavaMigrationIsKnownByItsNameNotByADeclaredChecksum(TestDatabase db) {
        db.settings().setOutOfOrder(true);
        withTable(db)
                .builder()
                .javaMigrations(new Named("2", "a", "v1"))
                .build()
                .migrate();
        assertThatThrownBy(
                        db.builder().javaMigrations(new Named("3", "bb", "v1")).build()::migrate)
                .hasMessageContaining("its class is missing");
        Migrator migrator = db.builder()
                .javaMigrations(new Named("2", "bb", "v1"), new Named("3", "a", "v1"))
                .build();

        assertThatThrownBy(migrator::migrate).hasMessageContaining(RENUMBER.arguments(Version.of("2")));
        migrator.repair(Version.of("2"), RENUMBER);
        migrator.migrate();

        assertThat(rows(db)).isEqualTo("1 2");
    }
}
