package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.ROLLED_BACK;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Traffic.longTransaction;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.springframework.boot.test.system.CapturedOutput;

class LiveTrafficContractTest {

    @OnDatabases({POSTGRESQL, MARIADB})
    void ddlStepsBackForTheApplicationAndRepeatsNothing(TestDatabase db, CapturedOutput log) throws Exception {
        try (Connection blocker = longTransaction(db)) {
            db.write(
                    "002_x.sql",
                    "INSERT INTO log VALUES (1); COMMIT; INSERT INTO log VALUES (2); ALTER TABLE t ADD m INT;");
            CompletableFuture<List<String>> run = CompletableFuture.supplyAsync(db::migrate);
            await().until(() -> log.getOut().contains("002_x.sql stepped back at line 1"));

            assertThat(db.query("SELECT count(*) FROM t")).isEqualTo("0");
            assertThat(run).isNotDone();
            blocker.commit();

            assertThat(run.get()).hasSize(1);
            assertThat(db.query("SELECT n FROM log ORDER BY n")).isEqualTo("1 2");
        }
    }

    @OnDatabases({POSTGRESQL, MARIADB})
    void itGivesUpAtLockWait(TestDatabase db) throws SQLException {
        try (Connection blocker = longTransaction(db)) {
            db.settings().setLockWait(Duration.ofMillis(100));

            assertThatFailure(db.write("002_x.sql", "ALTER TABLE t ADD m INT;"))
                    .hasCodes(ROLLED_BACK)
                    .contains("stayed in use for all of migrations.lock-wait", "end the long transaction");
            blocker.rollback();
        }
    }

    @OnDatabases({POSTGRESQL, MARIADB})
    void aFilesOwnTimeoutWins(TestDatabase db, CapturedOutput log) throws SQLException {
        try (Connection blocker = longTransaction(db)) {
            db.settings().setDdlLockTimeout(Duration.ofHours(1));
            String timeout = db.engine() == POSTGRESQL ? "SET lock_timeout = '50ms';" : "SET lock_wait_timeout = 1;";

            assertThat(db.write("002_x.sql", timeout + "ALTER TABLE t ADD m INT;")
                            .failure())
                    .containsIgnoringCase("timeout");
            assertThat(log).doesNotContain("stepped back");
            blocker.rollback();
        }
    }
}
