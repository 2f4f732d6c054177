package dev.pawl.internal.takeover;

import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.Fixtures.SNAPSHOT;
import static dev.pawl.support.Fixtures.chain;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;

class BaselinesTest {

    @OnDatabases(SQLITE)
    void anEmptyDatabaseIgnoresTheBaseline(TestDatabase db) {
        db.settings().getBaseline().setVersion("1");

        assertThat(db.write("001_t.sql", "CREATE TABLE t (n INT);").migrate()).containsExactly("001_t.sql");
    }

    @OnDatabases(SQLITE)
    void aSnapshotServesAChainThatBeginsByAlteringAnOlderReleasesTables(TestDatabase db) {
        chain(db).write("001_t.sql", "ALTER TABLE t ADD a INT;").write("schema.sql", SNAPSHOT);
        assertThat(db.migrate()).containsExactly("schema.sql");

        db.empty();
        db.execute("CREATE TABLE t (legacy INT)");
        db.settings().getBaseline().setVersion("0");
        assertThat(db.migrate()).hasSize(3);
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
}
