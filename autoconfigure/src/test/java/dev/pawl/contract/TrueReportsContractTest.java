package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.HALF_APPLIED;
import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.Fixtures.emptying;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.model.Checksum;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;

/** A failure says what is in the database, and asks for a repair only where one is needed. */
class TrueReportsContractTest {

    @OnDatabases({POSTGRESQL, MARIADB})
    void nothingIsCommittedOnceTheLockIsGone(TestDatabase db) {
        String name =
                "pawl:" + Checksum.of("`" + db.name() + "`.`schema_migrations`").substring(0, 40);
        db.write("001_t.sql", "CREATE TABLE t (n INT);")
                .write(
                        "002_x.sql",
                        "INSERT INTO t VALUES (1);"
                                + (db.engine() == POSTGRESQL
                                        ? "DO $$ BEGIN PERFORM pg_advisory_unlock_all(); END $$"
                                        : "DO RELEASE_LOCK('" + name + "')"));

        assertThat(db.failure()).contains("no longer holds the migration lock");
        assertThat(db.query("SELECT count(*) FROM t")).isEqualTo("0");
    }

    @OnDatabases({SQLITE, POSTGRESQL, MARIADB})
    void rowsWhoseOnlyCopyWasTemporaryAreNotRolledBack(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT); INSERT INTO t VALUES (1), (1), (2);")
                .write("002_x.sql", """
                CREATE TEMPORARY TABLE kept AS SELECT DISTINCT n FROM t;
                DELETE FROM t; COMMIT;
                CREATE TEMPORARY TABLE again AS SELECT n * 10 AS n FROM kept; DROP TABLE kept;
                INSERT INTO t SELECT n FROM again;
                DROP TABLE again; INSERT INTO t VALUES (3);
                SELECT oops;
                """);

        assertThat(db.failureCodes()).containsExactly(HALF_APPLIED);
        assertThat(db.query("SELECT n FROM t ORDER BY n")).isEqualTo("10 20");
    }

    @OnDatabases({SQLITE, POSTGRESQL, MARIADB})
    void valuesThatAnUpsertHasOverwrittenAreNotLostEither(TestDatabase db) {
        String upsert = switch (db.engine()) {
            case SQLITE -> "INSERT OR REPLACE INTO t VALUES (1, 0)";
            case POSTGRESQL -> "INSERT INTO t VALUES (1, 0) ON CONFLICT (id) DO UPDATE SET n = 0";
            default -> "INSERT INTO t VALUES (1, 0) ON DUPLICATE KEY UPDATE n = 0";
        };
        db.write("001_t.sql", "CREATE TABLE t (id INT PRIMARY KEY, n INT); INSERT INTO t VALUES (1, 7);")
                .write("002_x.sql", """
                CREATE TEMPORARY TABLE kept AS SELECT n FROM t;
                %s; COMMIT;
                UPDATE t SET n = (SELECT n FROM kept);
                SELECT oops;
                """.formatted(upsert));

        assertThat(db.failureCodes()).containsExactly(HALF_APPLIED);
        assertThat(db.query("SELECT n FROM t")).isEqualTo("7");
    }

    @OnDatabases(POSTGRESQL)
    void rowsThatASelectIntoHasWrittenBackAreNotLostEither(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT); INSERT INTO t VALUES (7);")
                .write("002_x.sql", """
                CREATE TEMPORARY TABLE kept AS SELECT n FROM t;
                DROP TABLE t; COMMIT;
                SELECT * INTO t FROM kept;
                SELECT oops;
                """);

        assertThat(db.failureCodes()).containsExactly(HALF_APPLIED);
        assertThat(db.query("SELECT n FROM t")).isEqualTo("7");
    }

    @OnDatabases({SQLITE, POSTGRESQL, MARIADB})
    void aCallbackThatFailsDoesNotTakeSuchRowsBack(TestDatabase db) {
        db.write("002_x.sql", emptying(db) + "INSERT INTO parent SELECT * FROM parents;")
                .write("afterEachMigrate.sql", "SELECT oops;");

        assertThat(db.failure()).contains("oops");
        assertThat(db.query("SELECT * FROM parent")).isEqualTo("1");
    }

    @OnDatabases
    void aCharacterThatOnlyLooksRightIsNamed(TestDatabase db) {
        assertThat(db.write("001_x.sql", "CREATE TABLE t (s VARCHAR(9));\nINSERT INTO t VALUES ('\u00A0'),\n(‘a b’);")
                        .failure())
                .contains("Line 3 has U+2018, a typographic quote");
        if (db.engine() != H2) {
            db.empty();
            assertThat(db.write("001_x.sql", "CREATE\u00A0TABLE t (n INT);").failure())
                    .contains("Line 1 has U+00A0, a no-break space");
        }
    }
}
