package dev.pawl.internal.execute;

import static dev.pawl.internal.model.FindingCode.IN_DOUBT;
import static dev.pawl.internal.model.FindingCode.NOT_RECORDED;
import static dev.pawl.internal.model.FindingCode.ROLLED_BACK;
import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.withKeyedTable;
import static dev.pawl.support.Fixtures.withTable;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.pawl.Migrator;
import dev.pawl.support.Code;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import dev.pawl.support.WatchedDataSource;
import java.io.IOException;
import org.springframework.boot.test.system.CapturedOutput;

/** What a person is told while a migration runs, and when it fails. */
class ReportsTest {

    @OnDatabases(POSTGRESQL)
    void aLongMigrationReportsItsProgress(TestDatabase db, CapturedOutput log) {
        db.write("001_slow.sql", "SELECT 1;\nSELECT pg_sleep(3.5);").migrate();

        assertThat(log).containsPattern("Still applying 001_slow.sql after \\d+ s, at statement 2 \\(line 2\\)");
    }

    @OnDatabases({SQLITE, POSTGRESQL})
    void aFailureAtCommitNamesItsFile(TestDatabase db) {
        if (db.engine() == SQLITE) {
            db.withUrlParameter("foreign_keys=on");
        }
        withKeyedTable(db)
                .write(
                        "002_x.sql",
                        "CREATE TABLE c (n INT REFERENCES t DEFERRABLE INITIALLY DEFERRED); INSERT INTO c VALUES (9);");

        assertThatFailure(db)
                .hasCodes(ROLLED_BACK)
                .contains("Migration 002_x.sql failed at commit")
                .containsIgnoringCase("foreign key");
        assertThat(db.history()).isEqualTo("1");
    }

    @OnDatabases({MARIADB, H2})
    void ddlThatCommittedIsNotCalledRolledBack(TestDatabase db) {
        Code code = Code.migration("2", context -> {
            context.schema().addColumn("t", "m", "INT");
            throw new IOException("later");
        });

        assertThatFailure(withTable(db), code).hasCodes(IN_DOUBT).doesNotContain("rolled back");
    }

    @OnDatabases(SQLITE)
    void aJavaMigrationsOwnExceptionIsShownAndIsTheCause(TestDatabase db) {
        db.settings().getPlaceholders().put("key", "top-secret");
        Code code = Code.migration("1", context -> {
            throw new IllegalStateException("customer 42", new IOException("no top-secret"));
        });

        assertThatThrownBy(() -> code.applyTo(db))
                .hasMessageContainingAll("customer 42", "IOException: no ***")
                .hasRootCauseMessage("java.io.IOException: no ***")
                .rootCause()
                .hasStackTraceContaining("at dev.pawl.internal.execute.ReportsTest.lambda");
    }

    @OnDatabases(SQLITE)
    void thePoolsPasswordIsHiddenInIt(TestDatabase db) {
        db.pool().setPassword("open-sesame");
        Code code = Code.migration("1", context -> {
            throw new IllegalStateException("cannot log in with open-sesame");
        });

        assertThatThrownBy(() -> code.applyTo(db))
                .hasMessageContaining("with ***")
                .rootCause()
                .hasMessageEndingWith("with ***");
    }

    @OnDatabases(POSTGRESQL)
    void aFailureToRecordProgressIsNotCalledALostConnection(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n int);").migrate();
        db.execute(
                "ALTER TABLE schema_migrations ADD CHECK (in_flight_line IS NULL OR in_flight_footprint IS NOT NULL)");

        assertThatFailure(db.write("002_x.sql", "DO $$ BEGIN COMMIT; PERFORM 1 / 0; END $$"))
                .hasCodes(NOT_RECORDED)
                .contains("division by zero", "could not record how far it got", "violates check constraint")
                .doesNotContain("connection was lost");
    }

    @OnDatabases(MARIADB)
    void anUncheckedExceptionUnderAScriptKeepsItsStackTrace(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT);").migrate();
        db.write("002_x.sql", "INSERT INTO t VALUES (1);");
        RuntimeException bug = new IllegalStateException("a bug");
        WatchedDataSource faulty = new WatchedDataSource(db.direct());
        faulty.watchedBy((connection, method, call) -> {
            Object result = call.call();
            if (method.getName().equals("execute")
                    && faulty.statements().get(faulty.statements().size() - 1).startsWith("INSERT INTO t")) {
                throw bug;
            }
            return result;
        });

        Throwable failure =
                catchThrowable(Migrator.builder(faulty).settings(db.settings()).build()::migrate);

        assertThat(failure).hasMessageContainingAll("a bug", "It was rolled back");
        assertThat(failure.getCause().getStackTrace()).isEqualTo(bug.getStackTrace());
    }
}
