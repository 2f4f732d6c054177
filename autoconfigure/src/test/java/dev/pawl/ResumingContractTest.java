package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.internal.model.Checksum;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.Version;
import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;

class ResumingContractTest {

    private static final String FINISHED = "INSERT INTO t VALUES (1);\nINSERT INTO t VALUES (2);\nCOMMIT;\n";

    private static TestDatabase withTable(TestDatabase db) {
        return db.write("001_t.sql", "CREATE TABLE t (n INT);");
    }

    private static TestDatabase halfApplied(TestDatabase db) {
        assertThat(withTable(db)
                        .write("002_x.sql", FINISHED + "INSERT INTO nowhere VALUES (3);")
                        .failure())
                .contains("Its first 2 statements, through the one on line 2, are committed", "at version 1");
        return db;
    }

    private static String rows(TestDatabase db) {
        return db.query("SELECT n FROM t ORDER BY n");
    }

    @OnDatabases
    void goesOnOnceTheFailingStatementIsCorrected(TestDatabase db) {
        assertThat(halfApplied(db).failure()).contains("failed at line 4");

        db.write("002_x.sql", "-- comments may change\n" + FINISHED + "INSERT INTO t VALUES (3);")
                .migrate();

        assertThat(rows(db)).isEqualTo("1 2 3");
        assertThat(db.history()).isEqualTo("1 2");
        assertThat(db.migrate()).isEmpty();
    }

    @OnDatabases
    void setsTheFilesSessionUpAgain(TestDatabase db) {
        String[] setting = switch (db.engine()) {
            case SQLITE -> new String[] {"PRAGMA cache_size = 77", "(SELECT * FROM pragma_cache_size)"};
            case POSTGRESQL -> new String[] {"SET app.n = 77", "current_setting('app.n')::int"};
            default -> new String[] {"SET @a = 70; SET @n = @a + 7", "@n"};
        };
        String start = setting[0] + ";\n" + FINISHED;
        withTable(db).write("002_x.sql", start + "SELECT * FROM nowhere;").failure();

        db.write("002_x.sql", start + "INSERT INTO t VALUES (" + setting[1] + ");")
                .migrate();

        assertThat(rows(db)).isEqualTo("1 2 77");
    }

    @OnDatabases
    void refusesIfTheFinishedPartWasEdited(TestDatabase db) {
        halfApplied(db).write("002_x.sql", FINISHED.replace("(2)", "(20)") + "INSERT INTO t VALUES (3);");
        assertThat(db.failure())
                .contains("its finished part was edited", RepairAction.ACCEPT_CHECKSUM.arguments(Version.of("2")));

        db.repair(2, RepairAction.ACCEPT_CHECKSUM);
        db.migrate();
        assertThat(rows(db)).isEqualTo("1 2 3");
    }

    @OnDatabases
    void refusesIfTheRestNeedsATemporaryTable(TestDatabase db) {
        String start = "CREATE " + (db.engine() == Engine.H2 ? "LOCAL " : "")
                + "TEMPORARY TABLE scratch AS SELECT 5 AS n;\n" + FINISHED;
        withTable(db).write("002_x.sql", start + "SELECT * FROM nowhere;").failure();

        assertThat(db.write("002_x.sql", start + "INSERT INTO t SELECT n FROM scratch;")
                        .failure())
                .contains("cannot be resumed at line 5", "session state from line 1");

        db.execute("CREATE TABLE scratch (n INT)");
        db.write("002_x.sql", start + "INSERT INTO t VALUES (3); DROP TABLE scratch;")
                .migrate();
        assertThat(rows(db)).isEqualTo("1 2 3");
        assertThat(db.tables())
                .as("the real table that shares the temporary one's name")
                .contains("scratch");
    }

    @OnDatabases(MARIADB)
    void refusesIfTheRestNeedsAComputedVariable(TestDatabase db) {
        String start = "SELECT count(*) INTO @before FROM t; SET @twice = @before * 2;\n" + FINISHED;
        withTable(db).write("002_x.sql", start + "SELECT * FROM nowhere;").failure();
        assertThat(db.write("002_x.sql", start + "INSERT INTO t VALUES (@twice);")
                        .failure())
                .contains("cannot be rebuilt");

        db.write("002_x.sql", start + "SET @twice = 0; INSERT INTO t VALUES (@twice);")
                .migrate();
        assertThat(rows(db)).isEqualTo("0 1 2");
    }

    @OnDatabases(MARIADB)
    void aFailureUnderTableLocksIsResumedWhereItHappened(TestDatabase db) {
        String script = "LOCK TABLES t WRITE;\nINSERT INTO t VALUES (1);\nINSERT INTO t VALUES (%s);\nUNLOCK TABLES;";
        assertThat(withTable(db).write("002_x.sql", script.formatted("oops")).failure())
                .contains("Its first 2 statements");

        db.write("002_x.sql", script.formatted("2")).migrate();
        assertThat(rows(db)).isEqualTo("1 2");
    }

    @OnDatabases(POSTGRESQL)
    void anInvalidIndexIsDroppedAndRebuilt(TestDatabase db) {
        withTable(db)
                .write(
                        "002_x.sql",
                        FINISHED
                                + "INSERT INTO t VALUES (2); CREATE UNIQUE INDEX CONCURRENTLY IF NOT EXISTS"
                                + " one ON t (n);");
        assertThat(db.failure()).contains("could not create unique index").doesNotContain("doubt");

        db.execute("DELETE FROM t WHERE n = 2");
        db.migrate();
        assertThat(db.query("SELECT indisvalid::text FROM pg_index WHERE indrelid = 't'::regclass"))
                .isEqualTo("true");
    }

    @OnDatabases({POSTGRESQL, MARIADB})
    void aProcedureThatCommittedAndThenFailedIsInDoubtUntilRepaired(TestDatabase db) {
        String body = "BEGIN INSERT INTO t VALUES (1); COMMIT; INSERT INTO nowhere VALUES (2); END";
        withTable(db)
                .write(
                        "002_p.sql",
                        "CREATE PROCEDURE p() "
                                + (db.engine() == POSTGRESQL ? "LANGUAGE plpgsql AS $$" + body + "$$" : body))
                .write("003_x.sql", "INSERT INTO t VALUES (0);\nCALL p();\nINSERT INTO t VALUES (3);");
        assertThat(db.failure()).contains("statement 2 on line 2, is in doubt");
        assertThat(db.failure())
                .contains(
                        "2 | CALL p()",
                        RepairAction.MARK_STATEMENT_APPLIED.arguments(Version.of("3")),
                        RepairAction.RETRY_STATEMENT.arguments(Version.of("3")));

        assertThat(db.repair(3, RepairAction.RETRY_STATEMENT))
                .containsPattern("before: .*in doubt.*\n *now: +half applied");
        assertThat(db.failure()).contains("in doubt");
        db.repair(3, RepairAction.MARK_STATEMENT_APPLIED);
        db.migrate();

        assertThat(rows(db)).isEqualTo("0 1 1 3");
    }

    @OnDatabases
    void repairForgetsAHalfAppliedAttempt(TestDatabase db) {
        assertThat(halfApplied(db).repair(2, RepairAction.FORGET))
                .contains("before: half applied", "now:    not applied");

        db.write("002_x.sql", "INSERT INTO t VALUES (9);").migrate();
        assertThat(rows(db)).isEqualTo("1 2 9");
    }

    @OnDatabases
    void repairMarksAMigrationAppliedWithoutRunningIt(TestDatabase db) {
        halfApplied(db).write("003_y.sql", "INSERT INTO t VALUES (9);");

        db.repair(2, RepairAction.MARK_APPLIED);
        db.repair(3, RepairAction.MARK_APPLIED);

        assertThat(db.migrate()).isEmpty();
        assertThat(rows(db)).isEqualTo("1 2");
    }

    @OnDatabases
    void repairAcceptsOneChangedChecksumAndNoOther(TestDatabase db) {
        db.write("001_a.sql", "SELECT 1;").write("002_b.sql", "SELECT 2;").migrate();
        db.write("001_a.sql", "SELECT 10;").write("002_b.sql", "SELECT 20;");

        assertThat(db.repair(1, RepairAction.ACCEPT_CHECKSUM))
                .contains(Checksum.of("SELECT 1;"), Checksum.of("SELECT 10;"));

        assertThat(db.failure()).contains("002_b.sql has changed").doesNotContain("001_a.sql");
    }

    @OnDatabases(SQLITE)
    void repairRefusesWhatDoesNotApply(TestDatabase db) {
        db.write("001_a.sql", "").write("002_b.sql", "").migrate();

        assertThatThrownBy(() -> db.repair(1, RepairAction.FORGET)).hasMessageContaining("would run a second time");
        assertThatThrownBy(() -> db.repair(1, RepairAction.MARK_APPLIED)).hasMessageContaining("applied already");
        assertThatThrownBy(() -> db.repair(1, RepairAction.MARK_STATEMENT_APPLIED))
                .hasMessageContaining("none of its statements");
        assertThatThrownBy(() -> db.repair(7, RepairAction.MARK_APPLIED))
                .hasMessageContaining("no migration has that version");
        assertThatThrownBy(() -> db.repair(7, RepairAction.ACCEPT_CHECKSUM)).hasMessageContaining("no row for it");
        assertThat(db.history()).isEqualTo("1 2");

        db.delete("001_a.sql");
        db.repair(1, RepairAction.FORGET);
        assertThat(db.history()).isEqualTo("2");
    }

    @OnDatabases({SQLITE, MARIADB})
    void refusesIfTheRestNeedsTheLastInsertedId(TestDatabase db) {
        String id = db.engine() == SQLITE ? "last_insert_rowid()" : "LAST_INSERT_ID()";
        withTable(db).write("002_x.sql", FINISHED + "SELECT * FROM nowhere;").failure();
        assertThat(db.write("002_x.sql", FINISHED + "UPDATE t SET n = " + id).failure())
                .contains("session state from line 2");

        db.execute("CREATE TABLE plain (n INT PRIMARY KEY)" + (db.engine() == SQLITE ? " WITHOUT ROWID" : ""));
        assertThat(db.write("002_x.sql", FINISHED + "INSERT INTO plain VALUES (3); UPDATE t SET n = " + id)
                        .failure())
                .as("an insert that makes no id")
                .contains("session state from line 2");
        assertThat(rows(db)).isEqualTo("1 2");
        db.execute("CREATE TABLE numbered (id " + (db.engine() == SQLITE ? "INTEGER PRIMARY KEY)" : "SERIAL)"));
        db.write("002_x.sql", FINISHED + "INSERT INTO numbered VALUES (NULL); UPDATE t SET n = " + id)
                .migrate();
        assertThat(rows(db)).isEqualTo("1 1");
    }

    @OnDatabases(POSTGRESQL)
    void aStatementThatFailedOnAMissingObjectDoesNotCountAsDone(TestDatabase db) {
        for (String statement :
                List.of("DROP INDEX CONCURRENTLY typo", "ALTER TABLE t DETACH PARTITION t CONCURRENTLY")) {
            assertThat(withTable(db).write("002_x.sql", statement).failure()).doesNotContain("committed", "doubt");
            assertThat(db.history()).isEqualTo("1");
        }
    }

    @OnDatabases(value = MARIADB, mariaDbOnly = true)
    void aStatementThatFailedHalfWayIsInDoubt(TestDatabase db) {
        assertThat(withTable(db).write("002_x.sql", "DROP TABLE t, typo").failure())
                .contains("in doubt");
    }

    @OnDatabases(MARIADB)
    void rowsRolledBackUnderTableLocksAreInsertedAgain(TestDatabase db) {
        String script = "SET autocommit = 0; LOCK TABLES t WRITE; INSERT INTO t VALUES (1); SET @a = 2; INSERT INTO"
                + " t VALUES (%s); COMMIT; UNLOCK TABLES;";
        withTable(db).write("002_x.sql", script.formatted("oops")).failure();

        db.write("002_x.sql", script.formatted("@a")).migrate();
        assertThat(rows(db)).isEqualTo("1 2");
    }

    @OnDatabases(MARIADB)
    void preparedDdlThatFailsIsResumedWithoutRepair(TestDatabase db) {
        String script = "SET @ddl = (SELECT IF(count(*), 'DO 0', '%s') FROM t); PREPARE s FROM @ddl; EXECUTE s;"
                + " DEALLOCATE PREPARE s;";
        assertThat(withTable(db)
                        .write(
                                "002_x.sql",
                                FINISHED.replace("INSERT INTO t VALUES", "DO")
                                        + script.formatted("ALTER TABLE t ADD n INT"))
                        .failure())
                .contains("Duplicate column")
                .doesNotContain("doubt");

        db.write(
                        "002_x.sql",
                        FINISHED.replace("INSERT INTO t VALUES", "DO") + script.formatted("ALTER TABLE t ADD m INT"))
                .migrate();
        assertThat(db.query("SELECT count(m) FROM t")).isEqualTo("0");
    }
}
