package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.migration.BaselineSettings;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;
import org.springframework.boot.test.system.CapturedOutput;

class SnapshotsContractTest {

    private static final String SNAPSHOT = "-- +migrate Snapshot: 003\nCREATE TABLE t (a INT, b INT, c INT);";

    private static TestDatabase chain(TestDatabase db) {
        return db.write("001_t.sql", "CREATE TABLE t (a INT);")
                .write("002_b.sql", "ALTER TABLE t ADD b INT;")
                .write("003_c.sql", "ALTER TABLE t ADD c INT;");
    }

    @OnDatabases
    void anEmptyDatabaseRunsItAndGoesOn(TestDatabase db) {
        chain(db)
                .write("schema.sql", SNAPSHOT)
                .write("004_row.sql", "-- +migrate Depends: 2\nINSERT INTO t VALUES (1, 2, 3);");

        assertThat(db.migrate()).containsExactly("schema.sql", "004_row.sql");

        assertThat(db.history()).isEqualTo("3 4");
        assertThat(db.write("schema.sql", "-- +migrate Snapshot: 4\nedited 'freely")
                        .migrate())
                .isEmpty();
    }

    @OnDatabases
    void anExistingDatabaseIgnoresIt(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (a INT);").migrate();

        assertThat(chain(db).write("schema.sql", SNAPSHOT).migrate()).containsExactly("002_b.sql", "003_c.sql");
    }

    @OnDatabases(SQLITE)
    void coveredFilesMayGoUnlessTheDatabaseStillNeedsThem(TestDatabase db, CapturedOutput log) {
        db.settings().setTarget("1");
        chain(db).write("schema.sql", SNAPSHOT).migrate();
        db.settings().setTarget(null);
        db.delete("001_t.sql");
        db.delete("002_b.sql");
        assertThat(db.failure()).contains("too old for the remaining migrations: it is at version 1");

        db.write("schema.sql", SNAPSHOT.replace("003", "4"))
                .write("004_d.sql", "")
                .delete("003_c.sql");
        assertThat(db.write("002_b.sql", "").failure())
                .as("with a hole on the way")
                .contains("too old");
        db.write("schema.sql", SNAPSHOT).write("003_c.sql", "").delete("004_d.sql");

        assertThat(db.write("002_b.sql", "ALTER TABLE t ADD b INT;").migrate()).hasSize(2);
        db.delete("002_b.sql");
        db.delete("003_c.sql");
        assertThat(db.write("004_x.sql", "").migrate()).containsExactly("004_x.sql");
        assertThat(log).doesNotContain("gap");
    }

    @OnDatabases(SQLITE)
    void itServesAChainThatBeginsByAlteringAnOlderReleasesTables(TestDatabase db) {
        chain(db).write("001_t.sql", "ALTER TABLE t ADD a INT;").write("schema.sql", SNAPSHOT);
        assertThat(db.migrate()).containsExactly("schema.sql");

        db.empty();
        db.execute("CREATE TABLE t (legacy INT)");
        db.settings().getBaseline().setVersion("0");
        assertThat(db.migrate()).hasSize(3);
    }

    @OnDatabases(MARIADB)
    void aHalfAppliedSnapshotIsResumed(TestDatabase db) {
        chain(db).write("schema.sql", SNAPSHOT + "CREATE TABLE oops;").failure();

        assertThat(db.write("schema.sql", SNAPSHOT + "CREATE TABLE u (n INT);").migrate())
                .containsExactly("schema.sql");
        assertThat(db.tables()).isEqualTo("t u");
    }

    @OnDatabases(SQLITE)
    void itsDirectiveIsRequiredThereAndRefusedElsewhere(TestDatabase db) {
        assertThat(db.write("schema.sql", "CREATE TABLE t (n);")
                        .write("001_x.sql", SNAPSHOT)
                        .failure())
                .contains("schema.sql does not say which version", "001_x.sql has a Snapshot directive");
    }

    @OnDatabases(SQLITE)
    void aDatabaseThatEqualsTheSnapshotIsTakenOverUnlessDataIsCovered(TestDatabase db) {
        db.execute("create table \"T\" (a int /* first */, c int, B int default 1)");
        assertThat(chain(db).write("schema.sql", SNAPSHOT).failure())
                .contains(
                        "column t.b: INT DEFAULT 1 in the database, but INT in the snapshot",
                        "baseline.query",
                        "baseline.probes");

        db.execute("ALTER TABLE t DROP b", "ALTER TABLE t ADD b INT");
        assertThat(db.write("002.1_fill.sql", "UPDATE t SET b = a;").failure())
                .contains("rows that 002.1_fill.sql changes");

        db.delete("002.1_fill.sql");
        assertThat(db.migrate()).isEmpty();
        assertThat(db.history()).isEqualTo("3");
    }

    @OnDatabases
    void aQueryGivesTheBaseline(TestDatabase db) {
        db.execute("CREATE TABLE t (a INT, b INT)", "CREATE TABLE settings (v VARCHAR(9))");
        db.settings().getBaseline().setQuery("SELECT nothing FROM settings");
        assertThat(chain(db).failure()).contains("migrations.baseline.query gives no version");
        db.settings().getBaseline().setQuery("SELECT v FROM settings");
        assertThat(db.failure()).contains("migrations.baseline.query returns nothing");

        db.execute("INSERT INTO settings VALUES ('002')");
        assertThat(db.migrate()).containsExactly("003_c.sql");
    }

    @OnDatabases
    void theHighestProbeThatExistsWins(TestDatabase db) {
        db.execute("CREATE TABLE t (a INT, b INT)");
        db.settings().getBaseline().setProbes(List.of(new BaselineSettings.Probe("3", "t", null, "no_such_index")));
        assertThat(chain(db).failure()).contains("None of migrations.baseline.probes");

        db.settings()
                .getBaseline()
                .setProbes(List.of(
                        new BaselineSettings.Probe("2", "t", "b", null),
                        new BaselineSettings.Probe("3", "t", "c", null),
                        new BaselineSettings.Probe("1", "t", null, null)));
        assertThat(db.migrate()).containsExactly("003_c.sql");
    }

    @OnDatabases(SQLITE)
    void userVersionAlwaysAgreesWithTheHistory(TestDatabase db) {
        db.execute("CREATE TABLE t (a INT)", "PRAGMA user_version = 1");
        db.settings().getBaseline().setQuery("PRAGMA user_version");
        db.settings().setPublishVersion("PRAGMA user_version = {version}");
        db.settings().setOutOfOrder(true);
        chain(db).write("005_e.sql", "").write("006_fails.sql", "oops").failure();
        assertThat(db.query("PRAGMA user_version")).isEqualTo("5");

        db.delete("006_fails.sql");
        db.write("004_late.sql", "").migrate();
        assertThat(db.query("PRAGMA user_version")).isEqualTo("5");

        assertThat(db.write("5.1_x.sql", "").write("20260101000000_y.sql", "").failure())
                .contains("Version 5.1 does not fit user_version", "Version 20260101000000 does not fit");
    }

    @OnDatabases
    void aSettingsRowIsPublishedWithEachSnapshotBaselineAndMigration(TestDatabase db) {
        db.settings().setPublishVersion("DELETE FROM published; INSERT INTO published VALUES ('{version}')");
        db.write("schema.sql", "-- +migrate Snapshot: 7\nCREATE TABLE published (v VARCHAR(9));")
                .migrate();
        assertThat(db.query("SELECT v FROM published")).isEqualTo("7");

        db.execute("DROP TABLE schema_migrations", "DELETE FROM published");
        db.settings().getBaseline().setVersion("7");
        db.write("008_fails.sql", "SELECT * FROM nowhere").failure();
        assertThat(db.query("SELECT v FROM published")).isEqualTo("7");

        db.write(
                        "008_fails.sql",
                        db.engine() == SQLITE
                                ? ""
                                : db.engine().isMySqlFamily()
                                        ? "USE information_schema"
                                        : "SET SCHEMA 'INFORMATION_SCHEMA'")
                .migrate();
        assertThat(db.query("SELECT v FROM published")).isEqualTo("8");
    }
}
