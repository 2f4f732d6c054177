package dev.pawl;

import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import org.springframework.boot.test.system.CapturedOutput;

class TransactionsContractTest {

    private static TestDatabase withTable(TestDatabase db) {
        return db.write("001_t.sql", "CREATE TABLE t (n INT PRIMARY KEY);");
    }

    private static String rows(TestDatabase db) {
        return db.query("SELECT n FROM t ORDER BY n");
    }

    @OnDatabases
    void aFileInItsOwnTransactionIsOneAtomicMigration(TestDatabase db, CapturedOutput log) {
        withTable(db).write("002_x.sql", "BEGIN; INSERT INTO t VALUES (1); INSERT INTO t VALUES (1); COMMIT;");
        assertThat(db.failure()).contains("It was rolled back");
        assertThat(rows(db)).isEmpty();

        db.write("002_x.sql", "BEGIN; INSERT INTO t VALUES (1); INSERT INTO t VALUES (2); COMMIT;")
                .migrate();
        assertThat(rows(db)).isEqualTo("1 2");
        assertThat(log).doesNotContain("002_x.sql is not atomic");
    }

    @OnDatabases
    void aCommitInTheMiddleIsRecordedAsProgress(TestDatabase db, CapturedOutput log) {
        withTable(db)
                .write(
                        "002_x.sql",
                        "INSERT INTO t VALUES (1);\nCOMMIT;\nINSERT INTO t VALUES (2);\nINSERT INTO t VALUES (1);");

        assertThat(db.failure()).contains("failed at line 4", "Its first statement, on line 1, is committed");
        assertThat(rows(db)).isEqualTo("1");
        assertThat(db.history()).isEqualTo("1 2:PARTIAL@1");
        assertThat(log).contains("002_x.sql is not atomic");
    }

    @OnDatabases
    void aRollbackUndoesOnlyItsOwnTransaction(TestDatabase db) {
        withTable(db).write("002_x.sql", """
                INSERT INTO t VALUES (1);
                BEGIN; INSERT INTO t VALUES (2); ROLLBACK;
                INSERT INTO t VALUES (3);
                SAVEPOINT s; INSERT INTO t VALUES (4); ROLLBACK TO SAVEPOINT s;
                """).migrate();

        assertThat(rows(db)).isEqualTo("1 3");
        assertThat(db.history()).isEqualTo("1 2");
    }

    @OnDatabases
    void transactionsWhoseOutcomeWouldBeAGuessAreRefused(TestDatabase db) {
        withTable(db)
                .write("002_x.sql", "INSERT INTO t VALUES (1);\nROLLBACK;")
                .write("003_y.sql", "BEGIN;\nINSERT INTO t VALUES (1);");

        assertThat(db.failure())
                .contains(
                        "line 2: this ROLLBACK has no BEGIN",
                        "line 1: the transaction that begins there is never committed");
    }

    @OnDatabases
    void inANotransactionFileEachStatementCommits(TestDatabase db) {
        withTable(db)
                .write(
                        "002_x.sql",
                        "-- +migrate Up notransaction\nINSERT INTO t VALUES (1);\nINSERT INTO t VALUES (1);");

        assertThat(db.failure()).contains("half applied");
        assertThat(rows(db)).isEqualTo("1");
    }

    @OnDatabases
    void rowsAreReadToTheEndSoThatALateErrorCounts(TestDatabase db) {
        String late = switch (db.engine()) {
            case SQLITE -> "SELECT CASE n WHEN 3 THEN abs(-9223372036854775807 - 1 + n - 3) END FROM t";
            case POSTGRESQL, H2 -> "SELECT 1 / (3 - n) FROM t";
            default -> "CREATE PROCEDURE p() BEGIN SELECT 1; SELECT 2; SELECT * FROM missing; END; CALL p()";
        };
        withTable(db).write("002_x.sql", "INSERT INTO t VALUES (1), (2), (3); SELECT * FROM t; " + late);

        assertThat(db.failure()).contains("002_x.sql failed").containsAnyOf("overflow", "ivision by zero", "missing");
    }

    @OnDatabases({SQLITE, POSTGRESQL})
    void aFailureAtCommitNamesItsFile(TestDatabase db) {
        if (db.engine() == SQLITE) {
            db.withUrlParameter("foreign_keys=on");
        }
        withTable(db)
                .write(
                        "002_x.sql",
                        "CREATE TABLE c (n INT REFERENCES t DEFERRABLE INITIALLY DEFERRED); INSERT INTO c VALUES (9);");

        assertThat(db.failure())
                .contains("Migration 002_x.sql failed at commit", "It was rolled back")
                .containsIgnoringCase("foreign key");
        assertThat(db.history()).isEqualTo("1");
    }

    @OnDatabases({SQLITE, POSTGRESQL})
    void aStatementThatCannotBeInATransactionRunsAloneAndTheLogSaysSo(TestDatabase db, CapturedOutput log) {
        assertThat(withTable(db).write("002_x.sql", "BEGIN;\nVACUUM;\nCOMMIT;").failure())
                .contains("line 2: this statement cannot run inside");

        db.write("002_x.sql", "INSERT INTO t VALUES (1);\nVACUUM;\nINSERT INTO t VALUES (2);")
                .migrate();

        assertThat(rows(db)).isEqualTo("1 2");
        assertThat(log).contains("002_x.sql is not atomic: the statement on line 2");
    }

    @OnDatabases(POSTGRESQL)
    void whatWorksInPsqlOnlyThanksToAutocommitWorksToo(TestDatabase db) {
        db.write("001_types.sql", """
                CREATE TYPE mood AS ENUM ('low');
                CREATE TABLE t (n serial PRIMARY KEY, m mood);
                CREATE TABLE c (n int REFERENCES t DEFERRABLE INITIALLY DEFERRED);
                CREATE TABLE parted (n int) PARTITION BY RANGE (n);
                CREATE TABLE part PARTITION OF parted FOR VALUES FROM (0) TO (9);
                CREATE INDEX ON parted (n);
                CREATE PROCEDURE twice() LANGUAGE plpgsql AS $$
                  BEGIN INSERT INTO t (m) VALUES ('low'); COMMIT; INSERT INTO t (m) VALUES ('low'); END $$;
                """)
                .write(
                        "002_enum.sql",
                        "INSERT INTO t (m) VALUES ('low'); ALTER TYPE mood ADD VALUE 'high'; INSERT INTO t"
                                + " (m) VALUES ('high');")
                .write("003_call.sql", "CALL twice(); DO $$ BEGIN INSERT INTO t (m) VALUES ('high'); COMMIT; END $$;")
                .write(
                        "004_hidden_enum.sql",
                        "ALTER TYPE mood ADD VALUE 'odd'; UPDATE t SET m = ('o' || 'dd')::mood WHERE n = 1;")
                .write("005_triggers.sql", "INSERT INTO c VALUES (1); ALTER TABLE c ADD COLUMN m int;")
                .write(
                        "006_partitions.sql",
                        "PREPARE p AS SELECT 1; REINDEX TABLE parted; ALTER TABLE parted DETACH PARTITION"
                                + " part CONCURRENTLY;")
                .write(
                        "007_more.sql",
                        "REINDEX (VERBOSE) SCHEMA public; REINDEX TABLE CONCURRENTLY t; CLUSTER; DISCARD ALL;")
                .migrate();

        assertThat(db.query("SELECT n, m FROM t ORDER BY n")).isEqualTo("1:odd 2:high 3:low 4:low 5:high");
        assertThat(db.query("SELECT count(*) FROM c")).isEqualTo("1");
    }

    @OnDatabases(POSTGRESQL)
    void aFilesOwnIsolationLevelHoldsForThatFile(TestDatabase db) {
        db.write(
                        "001_a.sql",
                        "BEGIN ISOLATION LEVEL SERIALIZABLE; CREATE TABLE t AS SELECT"
                                + " current_setting('transaction_isolation') s; COMMIT;")
                .write("002_b.sql", "INSERT INTO t SELECT current_setting('transaction_isolation');")
                .migrate();

        assertThat(db.query("SELECT s FROM t")).isEqualTo("serializable read committed");
    }

    @OnDatabases(MARIADB)
    void changesToATableWithoutTransactionsAreRecordedOneByOne(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT PRIMARY KEY) ENGINE=MyISAM;")
                .write("002_x.sql", "INSERT INTO t VALUES (1);\nINSERT INTO t VALUES (1);");
        assertThat(db.failure())
                .contains("Its first statement, on line 1, is committed")
                .doesNotContain("rolled back", "doubt");

        db.write("002_x.sql", "INSERT INTO t VALUES (1);\nINSERT INTO t VALUES (2), (1);");
        assertThat(db.failure()).contains("statement 2 on line 2, is in doubt");
        assertThat(rows(db)).isEqualTo("1 2");
    }

    @OnDatabases(MARIADB)
    void aRollbackThatWasNotWholeIsNotCalledOne(TestDatabase db) {
        withTable(db)
                .write("002_log.sql", """
                CREATE TABLE log (n INT) ENGINE=MyISAM;
                CREATE TRIGGER logged AFTER INSERT ON t FOR EACH ROW INSERT INTO log VALUES (NEW.n);
                """)
                .write("003_x.sql", "BEGIN; INSERT INTO t VALUES (1);\nINSERT INTO t VALUES (1); COMMIT;");

        assertThat(db.failure()).contains("in doubt").doesNotContain("rolled back");
        assertThat(db.failure()).contains("003_x.sql was interrupted");
        assertThat(db.query("SELECT n FROM log")).isEqualTo("1");
    }

    @OnDatabases(MARIADB)
    void dataFilesStayAtomicWithCallsFunctionsAndTemporaryTables(TestDatabase db) {
        withTable(db).write("002_code.sql", """
                CREATE PROCEDURE p() INSERT INTO t VALUES (2);
                CREATE FUNCTION f() RETURNS INT DETERMINISTIC BEGIN INSERT INTO t VALUES (3); RETURN 1; END;
                """).write("003_x.sql", """
                SET @one = f();
                CREATE TEMPORARY TABLE scratch (n INT);
                INSERT INTO scratch VALUES (@one);
                INSERT INTO t SELECT n FROM scratch;
                CALL p();
                INSERT INTO t VALUES (1);
                """);

        assertThat(db.failure()).contains("line 6", "It was rolled back");
        assertThat(rows(db)).isEmpty();
        assertThat(db.history()).isEqualTo("1 2");
    }

    @OnDatabases(MARIADB)
    void aCallThatCommitsIsRecordedAsProgress(TestDatabase db) {
        withTable(db).write("002_x.sql", """
                INSERT INTO t VALUES (1);
                PREPARE s FROM 'CREATE TABLE made (n INT)';
                EXECUTE s;
                DEALLOCATE PREPARE s;
                INSERT INTO t VALUES (1);
                """);

        assertThat(db.failure()).contains("Its first 3 statements, through the one on line 3, are committed");
        assertThat(db.tables()).isEqualTo("made t");
    }

    @OnDatabases(MARIADB)
    void turningAutocommitOffIsATransactionToo(TestDatabase db) {
        withTable(db).write("002_x.sql", """
                SET @old = @@autocommit, @@autocommit = 0;
                INSERT INTO t VALUES (1); COMMIT;
                INSERT INTO t VALUES (2); ROLLBACK;
                LOCK TABLES t WRITE; INSERT INTO t VALUES (3); UNLOCK TABLES; COMMIT;
                """).migrate();

        assertThat(rows(db)).isEqualTo("1 3");
        assertThat(db.queryPool("SELECT @@autocommit + 0")).isEqualTo("1");
    }

    @OnDatabases(SQLITE)
    void anErrorThatEndsTheTransactionByItselfIsStillARollback(TestDatabase db) {
        withTable(db).write("002_x.sql", "INSERT INTO t VALUES (1); INSERT OR ROLLBACK INTO t VALUES (1);");

        assertThat(db.failure()).contains("It was rolled back");
        assertThat(rows(db)).isEmpty();
        assertThat(db.history()).isEqualTo("1");
    }

    @OnDatabases(SQLITE)
    void turningTheJournalOffDoesNotCostTheRollback(TestDatabase db) {
        withTable(db).write("002_x.sql", """
                PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA cache_size = 1;
                WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT 50000)
                INSERT INTO t SELECT n FROM c;
                INSERT INTO t VALUES (1);
                """);

        assertThat(db.failure()).contains("It was rolled back");
        assertThat(db.query("SELECT count(*), (SELECT * FROM pragma_integrity_check) FROM t"))
                .isEqualTo("0:ok");
    }

    @OnDatabases(POSTGRESQL)
    void theWordRollbackInAStringOrCommentCommitsNothing(TestDatabase db) {
        withTable(db)
                .write(
                        "002_x.sql",
                        "INSERT INTO t VALUES (1); DO $$ BEGIN -- then commit\n RAISE 'too many; rollback'; END $$;");

        assertThat(db.failure()).contains("It was rolled back");
        assertThat(rows(db)).isEmpty();
        assertThat(db.history()).isEqualTo("1");
    }

    @OnDatabases(SQLITE)
    void savepointsWorkInANotransactionFile(TestDatabase db) {
        withTable(db)
                .write(
                        "002_x.sql",
                        "-- +migrate Up notransaction\nSAVEPOINT s; INSERT INTO t VALUES (1); ROLLBACK TO"
                                + " s; RELEASE s; INSERT INTO t VALUES (2); oops")
                .failure();

        assertThat(rows(db)).isEqualTo("2");
    }

    @OnDatabases(MARIADB)
    void rowCountIsThatOfTheScriptsOwnLastStatement(TestDatabase db) {
        withTable(db)
                .write("002_x.sql", "INSERT INTO t VALUES (7), (8); SET @n = ROW_COUNT(); INSERT INTO t VALUES (@n);")
                .migrate();

        assertThat(rows(db)).isEqualTo("2 7 8");
    }

    @OnDatabases(SQLITE)
    void rowsThatArePutBackBeforeARebuildSurviveItsFailure(TestDatabase db) {
        db.write("001_t.sql", """
                CREATE TABLE t (n INT); INSERT INTO t VALUES (1);
                CREATE TABLE parent (id INT PRIMARY KEY); CREATE TABLE child (id INT REFERENCES parent);
                """).write("002_x.sql", """
                CREATE TEMP TABLE saved AS SELECT * FROM t; DELETE FROM t; VACUUM; INSERT INTO t SELECT * FROM saved;
                CREATE TABLE next (id INT PRIMARY KEY); oops; DROP TABLE parent; ALTER TABLE next RENAME TO parent;
                """);

        assertThat(db.failure()).contains("oops");
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases(SQLITE)
    void aCheckpointMayFollowTheSwitchToWal(TestDatabase db) {
        db.write("001_x.sql", """
                PRAGMA auto_vacuum = FULL; VACUUM; PRAGMA journal_mode = WAL; PRAGMA wal_checkpoint(TRUNCATE);
                """).migrate();

        assertThat(db.query("PRAGMA journal_mode")).isEqualTo("wal");
    }
}
