package dev.pawl.contract;

import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.Fixtures.SNAPSHOT;
import static dev.pawl.support.Fixtures.chain;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.migration.BaselineSettings;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;

class SnapshotsContractTest {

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
