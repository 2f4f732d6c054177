package dev.pawl.internal.execute;

import static dev.pawl.internal.model.FindingCode.UNCLEAR_TRANSACTION;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.emptying;
import static dev.pawl.support.Fixtures.enforcing;
import static dev.pawl.support.Fixtures.rows;
import static dev.pawl.support.Fixtures.withKeyedTable;
import static dev.pawl.support.Fixtures.withTable;
import static dev.pawl.support.Resumes.FINISHED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import org.springframework.boot.test.system.CapturedOutput;

/** Files that commit part way, on those databases that have the feature in question. */
class CommittedPartsTest {

    @OnDatabases({SQLITE, POSTGRESQL})
    void aStatementThatCannotBeInATransactionRunsAloneAndTheLogSaysSo(TestDatabase db, CapturedOutput log) {
        assertThatFailure(withKeyedTable(db).write("002_x.sql", "BEGIN;\nVACUUM;\nCOMMIT;"))
                .hasCodes(UNCLEAR_TRANSACTION)
                .atLines(2);

        db.write("002_x.sql", "INSERT INTO t VALUES (1);\nVACUUM;\nINSERT INTO t VALUES (2);")
                .migrate();

        assertThat(rows(db)).isEqualTo("1 2");
        assertThat(log).contains("002_x.sql is not atomic: the statement on line 2");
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
}
