package dev.pawl.internal.takeover;

import static dev.pawl.internal.model.FindingCode.CANNOT_ADOPT;
import static dev.pawl.internal.model.FindingCode.CHANGED_FILE;
import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.ForeignHistories.flyway;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.migration.RepairAction;
import dev.pawl.migration.Version;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;
import java.util.zip.CRC32;

/** The states that Flyway's tables are found in. */
class FlywayHistoriesTest {

    private static final String ADD = "UPDATE pot SET n = n + 1;\n";
    private static final String POT = "SELECT n FROM pot";

    private static TestDatabase pots(TestDatabase db) {
        return db.write("V1__pots.sql", "CREATE TABLE pot (n INT);\nINSERT INTO pot VALUES (1);\n")
                .write("V2__add.sql", ADD);
    }

    @OnDatabases
    void theOlderTableIsAdoptedBeforeAnyBaseline(TestDatabase db) {
        flyway(pots(db)).table("schema_version").load().migrate();
        db.settings().getBaseline().setVersion("1");

        assertThat(db.migrate()).isEmpty();
        assertThat(db.query(POT)).isEqualTo("2");
    }

    @OnDatabases(SQLITE)
    void theNewerTableWinsOverIt(TestDatabase db) {
        flyway(pots(db)).table("schema_version").load().migrate();
        flyway(db.write("V3__add.sql", ADD))
                .baselineOnMigrate(true)
                .baselineVersion("2")
                .load()
                .migrate();

        assertThat(db.migrate()).isEmpty();
        assertThat(db.history()).isEqualTo("2 3");
    }

    @OnDatabases(SQLITE)
    void anApplicationsOwnTableOfThatNameIsNoHistory(TestDatabase db) {
        db.execute(
                "CREATE TABLE schema_version (version INT)",
                "INSERT INTO schema_version VALUES (1)",
                "CREATE TABLE pot (n INT)");
        db.settings().getBaseline().setQuery("SELECT version FROM schema_version");

        assertThat(pots(db).migrate()).containsExactly("V2__add.sql");
    }

    @OnDatabases
    void noBaselineIsTakenBesideAHistoryThatIsNotAdopted(TestDatabase db) {
        flyway(pots(db)).table("own_history").load().migrate();
        db.settings().getBaseline().setVersion("1");
        assertThatFailure(db).hasCodes(CANNOT_ADOPT).contains("a second time", "migrations.adopt-from=own_history");
        assertThatFailure(db.write("V1__pots.sql", "").write("V2__add.sql", ""))
                .hasCodes(CANNOT_ADOPT)
                .contains("no baseline");

        db.settings().setAdoptFrom("none");
        assertThat(db.migrate()).containsExactly("V2__add.sql");
    }

    @OnDatabases(SQLITE)
    void flyway3sChecksumsAndTypesAreUnderstood(TestDatabase db) {
        CRC32 ofBytes = new CRC32();
        ofBytes.update(ADD.replace("\n", "\r\n").getBytes(UTF_8));
        db.execute(
                "CREATE TABLE schema_version (version_rank, installed_rank, version, description, type,"
                        + " script, checksum, installed_on, success)",
                "INSERT INTO schema_version VALUES (1, 1, '1', '<< Flyway Init >>', 'INIT', '', NULL, NULL, 1),"
                        + " (2, 2, '2', 'add', 'SQL', 'V2__add.sql', " + (int) ofBytes.getValue() + ", NULL, 1)");

        assertThatFailure(pots(db).write("V2__add.sql", ADD + ADD)).hasCodes(CHANGED_FILE);
        assertThat(pots(db).migrate()).isEmpty();
        assertThat(db.history()).isEqualTo("1 2");
    }

    /** Only a paid edition of Flyway undoes, so the rows are written as its documentation shows them. */
    @OnDatabases(SQLITE)
    void anUndoneMigrationIsPendingUnlessItWasAppliedAgain(TestDatabase db) {
        flyway(pots(db).write("V03__add.sql", ADD)).load().migrate();
        String copy = "INSERT INTO flyway_schema_history SELECT (SELECT max(installed_rank) + 1 FROM"
                + " flyway_schema_history), '%s', description, '%s', script,"
                + " checksum, '', installed_on, 0, 1 FROM flyway_schema_history WHERE installed_rank = %1$s";
        db.execute(copy.formatted(3, "UNDO_SQL"), copy.formatted(2, "UNDO_SQL"), copy.formatted(2, "SQL"));

        assertThat(db.migrate()).containsExactly("V03__add.sql");
    }

    private static void failUnderFlyway(TestDatabase db, String script) {
        assertThatThrownBy(flyway(db.write(script, "CREATE TABLE IF NOT EXISTS lid (n INT); oops;"))
                        .load()::migrate)
                .hasMessageContaining("oops");
        db.write(script, "CREATE TABLE IF NOT EXISTS lid (n INT); INSERT INTO lid VALUES (1);");
    }

    @OnDatabases({MARIADB, H2})
    void aFailedMigrationThatWasFinishedByHandIsMarkedApplied(TestDatabase db) {
        failUnderFlyway(pots(db), "V3__lids.sql");
        assertThatFailure(db)
                .hasCodes(CANNOT_ADOPT)
                .contains(
                        RepairAction.MARK_APPLIED.arguments(Version.of("3")),
                        RepairAction.FORGET.arguments(Version.of("3")));
        assertThatThrownBy(() -> db.repair(3, RepairAction.ACCEPT_CHECKSUM))
                .hasMessageContaining("only mark-applied or forget");

        db.repair(3, RepairAction.MARK_APPLIED);

        assertThat(db.write("V4__add.sql", ADD).migrate()).containsExactly("V4__add.sql");
    }

    @OnDatabases({MARIADB, H2})
    void oneThatIsForgottenRunsAgainEvenIfItWasTheFirst(TestDatabase db) {
        failUnderFlyway(db, "V1__lids.sql");

        assertThat(db.repair(1, RepairAction.FORGET)).contains("before: failed under another tool");

        assertThat(db.migrate()).containsExactly("V1__lids.sql");
        assertThat(db.write("V2__more.sql", "").migrate()).containsExactly("V2__more.sql");
    }

    @OnDatabases(H2)
    void butNotIfFlywayHasSinceRepairedAndAppliedIt(TestDatabase db) {
        failUnderFlyway(pots(db), "V3__lids.sql");
        db.repair(3, RepairAction.FORGET);
        flyway(db).load().repair();
        flyway(db).load().migrate();

        assertThat(db.migrate()).isEmpty();
        assertThat(db.query("SELECT count(*) FROM lid")).isEqualTo("1");
    }

    @OnDatabases(SQLITE)
    void oneRepairAcceptsManyChangedFilesOrNone(TestDatabase db) {
        flyway(pots(db).write("V3__add.sql", ADD)).load().migrate();
        List<Version> both = List.of(Version.of("2"), Version.of("3"));
        for (String edit : List.of("SELECT 'before adoption';", "SELECT 'after it';")) {
            db.write("V2__add.sql", edit + "SELECT 2").write("V3__add.sql", edit + "SELECT 3");
            assertThatFailure(db)
                    .hasCodes(CHANGED_FILE, CHANGED_FILE)
                    .containsOnlyOnce("--migrations.repair.version=2,3 ");
            List<Version> withAnUnknownOne = List.of(Version.of("2"), Version.of("9"));
            assertThatThrownBy(() -> db.migrator().repairAll(withAnUnknownOne, RepairAction.ACCEPT_CHECKSUM))
                    .hasMessageContaining("Version 9");
            assertThatFailure(db).hasCodes(CHANGED_FILE, CHANGED_FILE);

            db.migrator().repairAll(both, RepairAction.ACCEPT_CHECKSUM);

            assertThat(db.migrate()).isEmpty();
        }
    }

    @OnDatabases(SQLITE)
    void oneRepairMarksManyApplied(TestDatabase db) {
        pots(db).migrate();
        db.write("V3__a.sql", "oops").write("V4__b.sql", "oops again");

        db.migrator().repairAll(List.of(Version.of("4"), Version.of("3")), RepairAction.MARK_APPLIED);

        assertThat(db.migrate()).isEmpty();
        assertThat(db.history()).isEqualTo("1 2 3 4");
    }

    @OnDatabases({SQLITE, MARIADB})
    void anotherApplicationsHistoryDoesNotCountForTheseFiles(TestDatabase db) {
        flyway(pots(db).write("R__common.sql", "SELECT 1;"))
                .table("first_history")
                .load()
                .migrate();
        db.settings().setAdoptFrom("first_history");
        db.migrate();
        db.write("V1__pots.sql", "CREATE TABLE lid (n INT);").delete("V2__add.sql");
        flyway(db).baselineOnMigrate(true).baselineVersion("0").load().migrate();
        db.write("V2__add.sql", "INSERT INTO lid VALUES (7);");
        db.settings().setAdoptFrom(null);
        db.settings().setAllowChanged(true);

        assertThatFailure(db)
                .hasCodes(CANNOT_ADOPT)
                .contains("set migrations.table", "adopt-from=flyway_schema_history");

        db.settings().setTable("second_history");
        db.settings().setAdoptFrom("flyway_schema_history");
        assertThat(db.migrate()).containsExactly("V2__add.sql");
    }

    @OnDatabases(SQLITE)
    void norDoesItsBaseline(TestDatabase db) {
        flyway(pots(db)).table("second_history").load().migrate();
        flyway(db).table("first_history").baselineVersion("1").load().baseline();
        db.settings().setAdoptFrom("first_history");
        db.delete("V2__add.sql");
        db.migrate();
        db.settings().setAdoptFrom("second_history");

        assertThatFailure(pots(db)).hasCodes(CANNOT_ADOPT).contains("another application's");
    }

    @OnDatabases(SQLITE)
    void allowingChangesDoesNotLetAnotherMigrationPassForApplied(TestDatabase db) {
        flyway(pots(db)).load().migrate();
        db.settings().setAllowChanged(true);
        db.delete("V2__add.sql");

        assertThatFailure(db.write("V2__lids.sql", "CREATE TABLE lid (n INT);"))
                .hasCodes(CHANGED_FILE)
                .contains("was applied as 'add'");

        db.repair(2, RepairAction.ACCEPT_CHECKSUM);
        assertThat(db.migrate()).isEmpty();
    }

    @OnDatabases(SQLITE)
    void adoptedRowsKeepTheirAccountAndDuration(TestDatabase db) {
        flyway(pots(db)).installedBy("deployer").load().migrate();
        db.execute("UPDATE flyway_schema_history SET execution_time = 70");

        db.migrate();

        assertThat(db.query("SELECT DISTINCT applied_by, duration_ms FROM schema_migrations"))
                .isEqualTo("deployer:70");
    }

    @OnDatabases(SQLITE)
    void aFileThatFlywayIgnoredDoesNotRunUnlessItIsPlainlyPawls(TestDatabase db) {
        pots(db).write("manual/20240105_wipe.sql", "DELETE FROM pot;")
                .write("4__seed.sql", "DELETE FROM pot WHERE n > 0;")
                .write("003_add.sql", ADD);
        flyway(db).load().migrate();

        assertThatFailure(db)
                .hasCodes(CANNOT_ADOPT, CANNOT_ADOPT)
                .contains("20240105_wipe.sql", "--migrations.target=2");

        db.settings().setTarget("3");
        assertThat(db.migrate()).containsExactly("003_add.sql");
        db.settings().setTarget(null);
        db.delete("manual/20240105_wipe.sql");
        assertThat(db.migrate()).containsExactly("4__seed.sql");
    }

    @OnDatabases(SQLITE)
    void noBaselineIsTakenBesideFlywaysEmptyHistory(TestDatabase db) {
        flyway(db.write("README.md", "")).load().migrate();
        db.execute("CREATE TABLE pot (n INT)");
        db.settings().getBaseline().setVersion("1");

        assertThatFailure(db.write("V1__add.sql", ADD)).hasCodes(CANNOT_ADOPT).contains("baseline.version=0");

        db.settings().getBaseline().setVersion("0");
        assertThat(db.migrate()).containsExactly("V1__add.sql");
    }

    @OnDatabases(H2)
    void settlingAFailureDoesNotGetPastASecondHistory(TestDatabase db) {
        failUnderFlyway(pots(db), "V3__lids.sql");
        flyway(db.write("V4__add.sql", ADD + ADD))
                .table("module_history")
                .baselineOnMigrate(true)
                .baselineVersion("3")
                .load()
                .migrate();

        assertThatThrownBy(() -> db.repair(3, RepairAction.FORGET)).hasMessageContaining("has applied V4__add.sql");
    }
}
