package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;

/** Failures in a MySQL script that has turned autocommit off and locked tables, as dumps do. */
class TableLocksTest {

    private static final String LOCKED = "SET autocommit = 0;\nLOCK TABLES t WRITE, loose WRITE;\n";

    private static TestDatabase withTables(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT); CREATE TABLE loose (n INT) ENGINE = MyISAM;")
                .migrate();
        return db;
    }

    @OnDatabases(MARIADB)
    void rowsThatFailingDdlCommitsAreNotInsertedTwice(TestDatabase db) {
        String script = LOCKED + "INSERT INTO t VALUES (1);\nALTER TABLE t ADD %s INT;\nCOMMIT; UNLOCK TABLES;";
        assertThat(withTables(db).write("002_x.sql", script.formatted("n")).failure())
                .contains("Its first 3 statements");

        db.write("002_x.sql", script.formatted("m")).migrate();
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases(MARIADB)
    void rowsThatAFailingSecondLockCommitsAreNotInsertedTwice(TestDatabase db) {
        String script = LOCKED + "INSERT INTO t VALUES (1);\nLOCK TABLES %s WRITE;\nCOMMIT; UNLOCK TABLES;";
        assertThat(withTables(db).write("002_x.sql", script.formatted("typo")).failure())
                .contains("Its first 3 statements");

        db.write("002_x.sql", script.formatted("t")).migrate();
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases(MARIADB)
    void aWriteThatNoRollbackReachesIsInDoubt(TestDatabase db) {
        withTables(db).write("002_x.sql", LOCKED + "INSERT INTO loose VALUES (1);\nINSERT INTO t VALUES (oops);");

        assertThat(db.failure()).contains("in doubt").doesNotContain("It was rolled back");
        assertThat(db.query("SELECT n FROM loose")).isEqualTo("1");
    }
}
