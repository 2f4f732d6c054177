package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** Rows that a file puts back from a temporary table are committed as soon as they can be, and no sooner. */
class OnlyCopiesContractTest {

    /** Removes the rows for good, but for their copies. */
    private static String emptying(TestDatabase db) {
        String deferred = db.engine().isMySqlFamily() ? "" : " DEFERRABLE INITIALLY DEFERRED";
        db.write("001_t.sql", """
                CREATE TABLE parent (id INT PRIMARY KEY);
                CREATE TABLE child (id INT, FOREIGN KEY (id) REFERENCES parent (id)%s);
                INSERT INTO parent VALUES (1); INSERT INTO child VALUES (1);
                """.formatted(deferred)).migrate();
        return """
                CREATE TEMPORARY TABLE parents AS SELECT * FROM parent;
                CREATE TEMPORARY TABLE children AS SELECT * FROM child;
                BEGIN; DELETE FROM child; DELETE FROM parent; COMMIT;
                """;
    }

    private static TestDatabase enforcing(TestDatabase db) {
        return db.engine() == SQLITE ? db.withUrlParameter("foreign_keys=true") : db;
    }

    @OnDatabases({SQLITE, POSTGRESQL})
    void aCommitWaitsUntilDeferredKeysAreWhole(TestDatabase db) {
        db.write("002_x.sql", emptying(enforcing(db)) + """
                INSERT INTO child SELECT * FROM children;
                INSERT INTO parent SELECT * FROM parents;
                oops;
                """);

        assertThat(db.failure()).contains("oops");
        assertThat(db.query("SELECT * FROM parent, child")).isEqualTo("1:1");
    }

    @OnDatabases(SQLITE)
    void aCommitWaitsUntilARebuildHasNoOrphans(TestDatabase db) {
        db.write("002_x.sql", emptying(enforcing(db)) + """
                PRAGMA foreign_keys = OFF;
                INSERT INTO child SELECT * FROM children UNION SELECT 9;
                INSERT INTO parent SELECT * FROM parents;
                DELETE FROM child WHERE id = 9;
                oops;
                """);

        assertThat(db.failure()).contains("oops");
        assertThat(db.query("SELECT * FROM parent, child")).isEqualTo("1:1");
    }

    @OnDatabases({SQLITE, POSTGRESQL, MARIADB})
    void aCallbackThatFailsDoesNotTakeThemBack(TestDatabase db) {
        db.write("002_x.sql", emptying(db) + "INSERT INTO parent SELECT * FROM parents;")
                .write("afterEachMigrate.sql", "SELECT oops;");

        assertThat(db.failure()).contains("oops");
        assertThat(db.query("SELECT * FROM parent")).isEqualTo("1");
    }

    @OnDatabases(MARIADB)
    void norDoesAProcedureThatFailsAfterPuttingThemBack(TestDatabase db) {
        db.write("002_x.sql", emptying(db) + "CALL refill();")
                .execute("CREATE PROCEDURE refill() BEGIN INSERT parent SELECT * FROM parents; CALL oops; END");

        assertThat(db.failure()).contains("oops", "in doubt");
        assertThat(db.query("SELECT * FROM parent")).isEqualTo("1");
    }

    @OnDatabases(POSTGRESQL)
    void aCommitWaitsWhileTheRestNeedsWhatItWouldEnd(TestDatabase db) {
        db.write("002_x.sql", emptying(db) + """
                CREATE TEMP TABLE brief ON COMMIT DROP AS SELECT 2;
                INSERT INTO parent SELECT * FROM parents;
                INSERT INTO parent SELECT * FROM brief;
                oops;
                """);

        assertThat(db.failure()).contains("oops");
        assertThat(db.query("SELECT * FROM parent ORDER BY 1")).isEqualTo("1 2");
    }

    @OnDatabases(SQLITE)
    void oldFaultsInOtherKeysDoNotHoldItUp(TestDatabase db) {
        db.write("002_x.sql", emptying(enforcing(db)) + "INSERT INTO parent SELECT * FROM parents; oops;");
        new JdbcTemplate(new DriverManagerDataSource("jdbc:sqlite:" + db.file()))
                .batchUpdate(
                        "CREATE TABLE stray (id REFERENCES parent DEFERRABLE INITIALLY DEFERRED)",
                        "INSERT INTO stray VALUES (9)",
                        "CREATE TABLE unfit (id REFERENCES stray (id) DEFERRABLE INITIALLY DEFERRED)");

        assertThat(db.failure()).contains("oops");
        assertThat(db.query("SELECT * FROM parent")).isEqualTo("1");
    }

    @OnDatabases(MARIADB)
    void aComputedVariableDoesNotPutPreparedSqlInDoubt(TestDatabase db) {
        db.write("001_x.sql", """
                CREATE TABLE t (id INT PRIMARY KEY);
                SET @ddl = (SELECT IF(count(*), 'DO 0', 'ALTER TABLE t ADD n INT') FROM t);
                PREPARE s FROM @ddl; EXECUTE s; DEALLOCATE PREPARE s;
                PREPARE s FROM 'INSERT INTO t (id) VALUES (1), (1)'; EXECUTE s;
                """);

        assertThat(db.failure()).contains("Duplicate entry").doesNotContain("doubt");
    }
}
