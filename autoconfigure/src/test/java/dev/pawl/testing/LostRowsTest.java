package dev.pawl.testing;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.Testers.migratedFromFirst;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;

/** When the test kit knows rows by their keys, and when it counts them. */
class LostRowsTest {

    private static void assertOnlyTheLossIsReported(TestDatabase db) {
        assertThatThrownBy(migratedFromFirst(db)::assertNoRowsLost)
                .hasMessage("The migrations lost rows:\n    lossy had 2 row(s), and has 1");
    }

    @OnDatabases(POSTGRESQL)
    void rowsAreCountedIfAKeyGetsAnotherType(TestDatabase db) {
        db.write("001_t.sql", """
                CREATE TABLE a (at timestamp PRIMARY KEY); INSERT INTO a VALUES ('2020-01-01');
                CREATE TABLE b (id char(5) PRIMARY KEY); INSERT INTO b VALUES ('ab');
                CREATE TABLE lossy (id char(5) PRIMARY KEY); INSERT INTO lossy VALUES ('a'), ('b');
                """).write("002_x.sql", """
                ALTER TABLE a ALTER at TYPE timestamptz; ALTER TABLE b ALTER id TYPE varchar(9);
                ALTER TABLE lossy ALTER id TYPE text; DELETE FROM lossy WHERE id = 'a';
                """);
        assertOnlyTheLossIsReported(db);
    }

    @OnDatabases(MARIADB)
    void rowsAreCountedIfAKeyGetsAnotherPrecision(TestDatabase db) {
        db.write("001_t.sql", """
                CREATE TABLE lossy (at DATETIME PRIMARY KEY); INSERT INTO lossy VALUES ('2020-01-01'), ('2020-01-02');
                """)
                .write("002_x.sql", "ALTER TABLE lossy MODIFY at DATETIME(6); DELETE FROM lossy LIMIT 1;");
        assertOnlyTheLossIsReported(db);
    }

    @OnDatabases(SQLITE)
    void rowsAreCountedIfASurrogateReplacesTheKey(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE lossy (code TEXT PRIMARY KEY); INSERT INTO lossy VALUES ('a'), ('b');")
                .write("002_x.sql", """
                        CREATE TABLE n (id INTEGER PRIMARY KEY, slug TEXT);
                        INSERT INTO n (slug) SELECT code FROM lossy LIMIT 1;
                        DROP TABLE lossy; ALTER TABLE n RENAME TO lossy;
                        """);
        assertOnlyTheLossIsReported(db);
    }

    @OnDatabases(SQLITE)
    void aRepeatableScriptIsNoUpgrade(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT); INSERT INTO t VALUES (1);")
                .write("R__v.sql", "CREATE VIEW v AS SELECT 1;");

        assertThatThrownBy(migratedFromFirst(db)::assertNoRowsLost).hasMessageContaining("no upgrade was tested");
    }
}
