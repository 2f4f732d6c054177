package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.CANNOT_RESUME;
import static dev.pawl.internal.model.FindingCode.HALF_APPLIED;
import static dev.pawl.internal.model.FindingCode.IN_DOUBT;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.rows;
import static dev.pawl.support.Fixtures.withTable;
import static dev.pawl.support.Resumes.FINISHED;
import static dev.pawl.support.Resumes.assertRefused;
import static dev.pawl.support.Resumes.halfApplied;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.migration.RepairAction;
import dev.pawl.migration.Version;
import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;

class ResumingContractTest {

    @OnDatabases
    void goesOnOnceTheFailingStatementIsCorrected(TestDatabase db) {
        assertThatFailure(halfApplied(db)).hasCodes(HALF_APPLIED).atLines(4);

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
        assertThatFailure(db)
                .hasCodes(CANNOT_RESUME)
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

        assertThatFailure(db.write("002_x.sql", start + "INSERT INTO t SELECT n FROM scratch;"))
                .hasCodes(CANNOT_RESUME)
                .atLines(5)
                .contains("session state from line 1");

        db.execute("CREATE TABLE scratch (n INT)");
        db.write("002_x.sql", start + "INSERT INTO t VALUES (3); DROP TABLE scratch;")
                .migrate();
        assertThat(rows(db)).isEqualTo("1 2 3");
        assertThat(db.tables())
                .as("the real table that shares the temporary one's name")
                .contains("scratch");
    }

    @OnDatabases({SQLITE, POSTGRESQL, MARIADB})
    void aTemporaryTableIsNotSetUpAgainByIfNotExists(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT); INSERT INTO t VALUES (1); CREATE TABLE other (n INT);");

        assertRefused(
                db,
                "CREATE TEMPORARY TABLE kept AS SELECT 5 AS n",
                "CREATE TEMPORARY TABLE IF NOT EXISTS kept (n INT); UPDATE t SET n = (SELECT max(n) FROM kept)",
                "kept");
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
        assertThat(db.failureCodes()).containsExactly(IN_DOUBT);
        db.repair(3, RepairAction.MARK_STATEMENT_APPLIED);
        db.migrate();

        assertThat(rows(db)).isEqualTo("0 1 1 3");
    }
}
