package dev.pawl.contract;

import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.Migrator;
import dev.pawl.PendingMigration;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.Version;
import dev.pawl.support.Code;
import dev.pawl.support.FlywayCode;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;
import org.springframework.boot.test.system.CapturedOutput;

/** Flyway's Java migrations run unchanged. */
class FlywayClassesContractTest {

    private static final String ADD = "UPDATE pot SET n = n + 1";

    private static FlywayCode pots(TestDatabase db) {
        return new FlywayCode(db)
                .sql("V1__pots.sql", "CREATE TABLE pot (n INT); INSERT INTO pot VALUES (1);")
                .java("V2__Scale_up", "UPDATE pot SET n = n * 10", "")
                .sql("V3__add.sql", ADD);
    }

    private static String checksum(int value) {
        return "public Integer getChecksum() { return " + value + "; }";
    }

    @OnDatabases
    void theyRunOnceAmongTheFilesWithFlywaysResult(TestDatabase db) {
        FlywayCode code = pots(db).java("R__Double", "UPDATE pot SET n = n * 2", "");

        assertThat(code.pawl().build().migrate())
                .extracting(PendingMigration::script)
                .containsExactly("V1__pots.sql", "db.migration.V2__Scale_up", "V3__add.sql", "db.migration.R__Double");
        assertThat(code.pawl().build().migrate()).isEmpty();

        try (TestDatabase theirs = new TestDatabase(db.engine())) {
            code.realFlyway().dataSource(theirs.direct()).load().migrate();
            assertThat(db.query("SELECT n FROM pot"))
                    .isEqualTo(theirs.query("SELECT n FROM pot"))
                    .isEqualTo("22");
        }
    }

    @OnDatabases(POSTGRESQL)
    void theTransactionFlagCountsAndAFailureNamesTheClass(TestDatabase db) {
        String index = "CREATE INDEX CONCURRENTLY i ON pot (n)";
        FlywayCode code = pots(db).java("V4__Index", index, "");
        assertThatThrownBy(code.pawl().build()::migrate)
                .hasMessageContainingAll("db.migration.V4__Index failed at V4__Index.java:1", "rolled back");

        code.java("V4__Index", index, "public boolean canExecuteInTransaction() { return false; }")
                .pawl()
                .build()
                .migrate();

        assertThat(db.query("SELECT indexname FROM pg_indexes WHERE tablename = 'pot'"))
                .isEqualTo("i");
    }

    @OnDatabases(SQLITE)
    void aChangedChecksumRefusesAVersionedOneAndRepeatsARepeatableOne(TestDatabase db) {
        FlywayCode code = pots(db).java("V4__More", ADD, checksum(1)).java("R__Again", ADD, checksum(1));
        code.pawl().build().migrate();

        assertThat(code.java("R__Again", ADD, checksum(2)).pawl().build().migrate())
                .hasSize(1);
        assertThatThrownBy(code.java("V4__More", ADD, checksum(2)).pawl().build()::migrate)
                .hasMessageContaining("V4__More has changed");
    }

    @OnDatabases(SQLITE)
    void adoptionComparesTheirChecksumsAndNames(TestDatabase db) {
        FlywayCode code = pots(db).java("V4__More", ADD, checksum(7)).java("R__Again", ADD, checksum(1));
        code.realFlyway().load().migrate();

        assertThatThrownBy(code.java("V4__More", ADD, checksum(8)).pawl().build()::migrate)
                .hasMessageContainingAll("V4__More has changed", ": 7", ": 8");
        code.java("V4__More", ADD, checksum(7)).java("V2__Other", ADD, "");
        db.delete("../classes/db/migration/V2__Scale_up.class");
        assertThatThrownBy(code.pawl().build()::migrate).hasMessageContainingAll("'Scale up'", "V2__Other");

        code.pawl().build().repair(Version.of("2"), RepairAction.ACCEPT_CHECKSUM);
        assertThat(code.pawl().build().migrate()).isEmpty();
    }

    @OnDatabases(SQLITE)
    void theyGetThePlaceholdersAndADataSourceInTheirTransaction(TestDatabase db) {
        db.settings().getPlaceholders().put("by", "5");
        FlywayCode code = pots(db).type("V4__Configured", """
                extends BaseJavaMigration { public void migrate(Context context) throws Exception {
                    var configuration = context.getConfiguration();
                    try (var connection = configuration.getDataSource().getConnection()) {
                        String by = configuration.getPlaceholders().get("by");
                        connection.createStatement().execute("UPDATE pot SET n = " + by);
                    }
                } }""");

        code.pawl().build().migrate();

        assertThat(db.query("SELECT n FROM pot")).isEqualTo("5");
    }

    @OnDatabases(SQLITE)
    void deletesCascadeAsThePoolHasIt(TestDatabase db) {
        new FlywayCode(db.withUrlParameter("foreign_keys=on"))
                .sql(
                        "V1__t.sql",
                        "CREATE TABLE p (id INTEGER PRIMARY KEY); CREATE TABLE c (p REFERENCES p ON DELETE CASCADE);"
                                + " INSERT INTO p VALUES (1), (2); INSERT INTO c VALUES (1), (2);")
                .java("V2__Prune", "DELETE FROM p WHERE id = 1", "")
                .pawl()
                .build()
                .migrate();

        assertThat(db.query("SELECT p FROM c")).isEqualTo("2");
    }

    @OnDatabases(SQLITE)
    void oneThatCannotBeLoadedIsRefusedByNameUnlessItIsPortedOrCovered(TestDatabase db) {
        FlywayCode code = pots(db);
        assertThatThrownBy(code.pawlWithoutFlyway().build()::migrate)
                .hasMessageContainingAll("db.migration.V2__Scale_up", "flyway-core");
        assertThat(db.tables()).isEmpty();

        Code port = Code.migration(
                "2", context -> context.jdbc().sql("UPDATE pot SET n = 20").update());
        for (Migrator.Builder builder : List.of(code.pawlWithoutFlyway(), code.pawl())) {
            builder.javaMigrations(port).build().migrate();
            assertThat(db.query("SELECT n FROM pot")).isEqualTo("21");
            db.empty();
        }

        code.sql("B2__all.sql", "CREATE TABLE pot (n INT); INSERT INTO pot VALUES (30);")
                .pawlWithoutFlyway()
                .build()
                .migrate();
        assertThat(db.query("SELECT n FROM pot")).isEqualTo("31");
    }

    @OnDatabases(SQLITE)
    void oneThatIsAppliedNeedNotBeLoadedWhicheverToolRanIt(TestDatabase db) {
        FlywayCode code = pots(db).java("V4__More", ADD, checksum(1)).java("R__Again", ADD, "");
        for (Runnable tool :
                List.<Runnable>of(code.realFlyway().load()::migrate, code.pawl().build()::migrate)) {
            tool.run();

            assertThat(code.pawlWithoutFlyway().build().migrate()).isEmpty();
            assertThat(code.pawlWithoutFlyway().build().status().unsound()).isEmpty();
            db.empty();
        }
    }

    @OnDatabases(SQLITE)
    void aClassWhoseNameGivesNoVersionStopsOnlyANewDatabase(TestDatabase db) {
        FlywayCode code = pots(db).type("Free", """
                implements JavaMigration {
                    public MigrationVersion getVersion() { return MigrationVersion.fromVersion("4"); }
                    public String getDescription() { return "free"; }
                    public Integer getChecksum() { return null; }
                    public boolean canExecuteInTransaction() { return true; }
                    public void migrate(Context context) {}
                }""").type("Helper", "{}");
        assertThatThrownBy(code.pawlWithoutFlyway().build()::migrate)
                .hasMessageContaining("db.migration.Free")
                .hasMessageNotContaining("Helper");

        code.realFlyway().load().migrate();

        assertThat(code.pawlWithoutFlyway().build().migrate()).isEmpty();
    }

    @OnDatabases(SQLITE)
    void withoutFlywaysJarOnlyAClassThatIsDueStopsTheStart(TestDatabase db) {
        FlywayCode code = pots(db).type("Helper", "{}");
        assertThat(code.runWithoutFlywaysJar())
                .contains("db.migration.V2__Scale_up", "flyway-core")
                .doesNotContain("Helper");

        code.realFlyway().load().migrate();

        assertThat(code.runWithoutFlywaysJar()).contains("up to date at version 3");
    }

    @OnDatabases(SQLITE)
    void aClassThatInheritsFromFlywaysThroughTheApplicationsOwnIsNoticed(TestDatabase db) {
        FlywayCode code = new FlywayCode(db).java("Base", ADD, "").type("Free", "extends Base {}");

        assertThatThrownBy(code.pawlWithoutFlyway().build()::migrate).hasMessageContaining("db.migration.Free");
    }

    @OnDatabases(SQLITE)
    void anAdoptedClassWithoutAChecksumIsStillKnownByItsName(TestDatabase db, CapturedOutput log) {
        FlywayCode code = pots(db);
        code.realFlyway().load().migrate();
        code.pawl().build().migrate();
        db.delete("../classes/db/migration/V2__Scale_up.class");

        assertThatThrownBy(code.java("V4__Scale_up", ADD, "").pawl().build()::migrate)
                .hasMessageContainingAll("V4__Scale_up", "a second time");
        db.delete("../classes/db/migration/V4__Scale_up.class");
        code.sql("V2__perhaps_a_port.sql", ADD).pawl().build().migrate();
        assertThat(log.getOut()).containsPattern("WARN.*was applied as 'Scale up'");
        db.delete("../classes/db/migration/V2__perhaps_a_port.sql");
        assertThatThrownBy(code.java("V2__Other_branch", ADD, "").pawl().build()::migrate)
                .hasMessageContaining("was applied as 'Scale up'");

        code.pawl().build().repair(Version.of("2"), RepairAction.ACCEPT_CHECKSUM);
        assertThat(code.pawl().build().migrate()).isEmpty();
    }

    @OnDatabases(SQLITE)
    void aScriptWithAClassesVersionIsItsPortOnlyUnderItsName(TestDatabase db) {
        FlywayCode code = pots(db).sql("V2__merged.sql", ADD);
        assertThatThrownBy(code.pawl().build()::migrate).hasMessageContaining("Version 2 is taken more than once");
        db.delete("../classes/db/migration/V2__merged.sql");

        assertThat(code.sql("V2__scale_up.sql", ADD).pawl().build().migrate())
                .extracting(PendingMigration::script)
                .contains("V2__scale_up.sql");
    }

    @OnDatabases(SQLITE)
    void aBaselineInJavaIsRefused(TestDatabase db) {
        FlywayCode code = pots(db).type(
                        "B4__All",
                        "extends org.flywaydb.core.api.migration.baseline.BaselineJavaMigration { public void"
                                + " migrate(Context context) {} }");

        assertThatThrownBy(code.pawl().build()::migrate).hasMessageContainingAll("db.migration.B4__All", "B4__All.sql");
    }

    @OnDatabases(SQLITE)
    void anAdoptedRepeatableClassRunsAgainOnlyIfFlywayWouldRunIt(TestDatabase db) {
        FlywayCode code = pots(db).java("R__Same", ADD, "").java("R__Gains", ADD, "");
        code.realFlyway().load().migrate();
        code.java("R__Gains", ADD, checksum(2));
        assertThat(code.pawl().build().migrate())
                .extracting(PendingMigration::name)
                .containsExactly("Gains");

        db.empty();
        code.realFlyway().load().migrate();
        code.pawlWithoutFlyway().build().migrate();
        assertThat(code.pawl().build().migrate())
                .extracting(PendingMigration::name)
                .doesNotContain("Same");
    }

    @OnDatabases(SQLITE)
    void aSecondHistoryThatHasOnlyAClassKeepsItFromRunningAgain(TestDatabase db) {
        FlywayCode code = pots(db);
        code.realFlyway().load().migrate();
        code.java("V4__More", ADD, "")
                .realFlyway()
                .table("module_history")
                .baselineOnMigrate(true)
                .baselineVersion("3")
                .load()
                .migrate();

        assertThatThrownBy(code.pawl().build()::migrate).hasMessageContaining("has applied db.migration.V4__More");
    }

    @OnDatabases
    void outsideATransactionTheyMayHaveTheirOwn(TestDatabase db) {
        FlywayCode code = pots(db).type("V4__Batches", """
         extends BaseJavaMigration {
             public boolean canExecuteInTransaction() { return false; }
             public void migrate(Context context) throws Exception {
                 var connection = context.getConnection();
                 connection.setAutoCommit(false);
                 connection.createStatement().execute("UPDATE pot SET n = n + 100");
                 connection.commit();
                 connection.createStatement().execute("DELETE FROM pot");
                 connection.rollback();
                 connection.createStatement().execute("UPDATE pot SET n = n + 1000");
                 if (context.getConfiguration().getPlaceholders().containsKey("fail")) throw new Exception();
             } }""");

        code.pawl().build().migrate();
        assertThat(db.query("SELECT n FROM pot") + " " + db.history()).isEqualTo("1111 1 2 3 4");

        db.empty();
        db.settings().getPlaceholders().put("fail", "yes");
        assertThatThrownBy(code.pawl().build()::migrate).hasMessageContaining("V4__Batches failed");
        assertThat(db.query("SELECT n FROM pot")).isEqualTo("111");
    }

    @OnDatabases(POSTGRESQL)
    void largeObjectsWorkInATransactionOfTheirOwn(TestDatabase db) {
        new FlywayCode(db)
                .sql("V1__t.sql", "CREATE TABLE t (o OID);")
                .type("V2__Blob", """
         extends BaseJavaMigration {
             public boolean canExecuteInTransaction() { return false; }
             public void migrate(Context context) throws Exception {
                 context.getConnection().setAutoCommit(false);
                 var insert = context.getConnection().prepareStatement("INSERT INTO t VALUES (?)");
                 insert.setBlob(1, new java.io.ByteArrayInputStream("lid".getBytes()));
                 insert.execute();
             } }""")
                .pawl()
                .build()
                .migrate();

        assertThat(db.query("SELECT encode(lo_get(o), 'escape') FROM t")).isEqualTo("lid");
    }

    @OnDatabases(SQLITE)
    void aReadOnlyHintThatFailsDoesNoHarm(TestDatabase db) {
        FlywayCode code = pots(db).type("V4__Hint", """
         extends BaseJavaMigration { public void migrate(Context context) {
             try { context.getConnection().setReadOnly(true); } catch (Exception ignored) {}
         } }""");

        assertThat(code.pawl().build().migrate()).hasSize(4);
    }

    @OnDatabases(SQLITE)
    void aRefusalThatTheClassCatchesStillFailsIt(TestDatabase db) {
        FlywayCode code = pots(db).type("V4__Quiet", """
         extends BaseJavaMigration { public void migrate(Context context) {
             try { context.getConnection().commit(); } catch (Exception ignored) {}
         } }""");

        assertThatThrownBy(code.pawl().build()::migrate)
                .hasMessageContainingAll("commit is not allowed", "canExecuteInTransaction()");
        assertThat(db.history()).isEqualTo("1 2 3");
    }
}
