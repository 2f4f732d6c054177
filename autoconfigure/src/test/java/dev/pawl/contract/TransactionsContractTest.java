package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.HALF_APPLIED;
import static dev.pawl.internal.model.FindingCode.ROLLED_BACK;
import static dev.pawl.internal.model.FindingCode.UNCLEAR_TRANSACTION;
import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.rows;
import static dev.pawl.support.Fixtures.withKeyedTable;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import org.springframework.boot.test.system.CapturedOutput;

class TransactionsContractTest {

    @OnDatabases
    void aFileInItsOwnTransactionIsOneAtomicMigration(TestDatabase db, CapturedOutput log) {
        withKeyedTable(db).write("002_x.sql", "BEGIN; INSERT INTO t VALUES (1); INSERT INTO t VALUES (1); COMMIT;");
        assertThat(db.failureCodes()).containsExactly(ROLLED_BACK);
        assertThat(rows(db)).isEmpty();

        db.write("002_x.sql", "BEGIN; INSERT INTO t VALUES (1); INSERT INTO t VALUES (2); COMMIT;")
                .migrate();
        assertThat(rows(db)).isEqualTo("1 2");
        assertThat(log).doesNotContain("002_x.sql is not atomic");
    }

    @OnDatabases
    void aCommitInTheMiddleIsRecordedAsProgress(TestDatabase db, CapturedOutput log) {
        withKeyedTable(db)
                .write(
                        "002_x.sql",
                        "INSERT INTO t VALUES (1);\nCOMMIT;\nINSERT INTO t VALUES (2);\nINSERT INTO t VALUES (1);");

        assertThatFailure(db)
                .hasCodes(HALF_APPLIED)
                .atLines(4)
                .contains("Its first statement, on line 1, is committed");
        assertThat(rows(db)).isEqualTo("1");
        assertThat(db.history()).isEqualTo("1 2:PARTIAL@1");
        assertThat(log).contains("002_x.sql is not atomic");
    }

    @OnDatabases
    void aRollbackUndoesOnlyItsOwnTransaction(TestDatabase db) {
        withKeyedTable(db).write("002_x.sql", """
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
        withKeyedTable(db)
                .write("002_x.sql", "INSERT INTO t VALUES (1);\nROLLBACK;")
                .write("003_y.sql", "BEGIN;\nINSERT INTO t VALUES (1);");

        assertThatFailure(db)
                .hasCodes(UNCLEAR_TRANSACTION, UNCLEAR_TRANSACTION)
                .inFiles("002_x.sql", "003_y.sql")
                .atLines(2, 1);
    }

    @OnDatabases
    void inANotransactionFileEachStatementCommits(TestDatabase db) {
        withKeyedTable(db)
                .write(
                        "002_x.sql",
                        "-- +migrate Up notransaction\nINSERT INTO t VALUES (1);\nINSERT INTO t VALUES (1);");

        assertThatFailure(db).hasCodes(HALF_APPLIED).contains("It is half applied");
        assertThat(rows(db)).isEqualTo("1");
    }

    @OnDatabases
    void rowsAreReadToTheEndSoThatALateErrorCounts(TestDatabase db) {
        String late = switch (db.engine()) {
            case SQLITE -> "SELECT CASE n WHEN 3 THEN abs(-9223372036854775807 - 1 + n - 3) END FROM t";
            case POSTGRESQL, H2 -> "SELECT 1 / (3 - n) FROM t";
            default -> "CREATE PROCEDURE p() BEGIN SELECT 1; SELECT 2; SELECT * FROM missing; END; CALL p()";
        };
        withKeyedTable(db).write("002_x.sql", "INSERT INTO t VALUES (1), (2), (3); SELECT * FROM t; " + late);

        assertThatFailure(db).inFiles("002_x.sql").containsAnyOf("overflow", "ivision by zero", "missing");
    }
}
