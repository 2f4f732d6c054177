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
}
