package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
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

class LiveTrafficTest {

    /** Returns a connection whose open transaction has written to the table. */
    private static Connection longTransaction(TestDatabase db) throws SQLException {
        db.settings().setDdlLockTimeout(Duration.ofMillis(200));
        db.write("001_t.sql", "CREATE TABLE t (n INT); CREATE TABLE log (n INT);")
                .migrate();
        Connection connection = db.direct().getConnection();
        connection.setAutoCommit(false);
        connection.createStatement().execute("INSERT INTO t VALUES (1)");
        return connection;
    }

    private static void awaitBlocked(TestDatabase db) {
        await().until(() -> !db.query(
                        "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"
                                + " AND clock_timestamp() > query_start + interval '0.6s'")
                .isEmpty());
    }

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

            assertThat(db.write("002_x.sql", "ALTER TABLE t ADD m INT;").failure())
                    .contains(
                            "stayed in use for all of migrations.lock-wait",
                            "It was rolled back",
                            "end the long transaction");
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

    @OnDatabases(POSTGRESQL)
    void aConcurrentIndexBuildIsExempt(TestDatabase db, CapturedOutput log) throws Exception {
        try (Connection blocker = longTransaction(db)) {
            db.write("002_x.sql", "CREATE INDEX CONCURRENTLY ON t (n);");
            CompletableFuture<List<String>> run = CompletableFuture.supplyAsync(db::migrate);
            awaitBlocked(db);
            blocker.commit();

            assertThat(run.get()).hasSize(1);
            assertThat(log).doesNotContain("stepped back");
        }
    }

    @OnDatabases(POSTGRESQL)
    void aBuildThatIsCutOffIsDroppedAndRebuilt(TestDatabase db, CapturedOutput log) throws Exception {
        try (Connection blocker = longTransaction(db)) {
            db.write("002_x.sql", "CREATE INDEX CONCURRENTLY IF NOT EXISTS t_n ON t (n);");
            CompletableFuture<String> run = CompletableFuture.supplyAsync(db::failure);
            awaitBlocked(db);
            db.query("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname ="
                    + " current_database() AND wait_event_type = 'Lock'");
            assertThat(run.get()).contains("connection was lost");
            blocker.commit();
        }
        String valid = "SELECT indisvalid::text FROM pg_index WHERE indrelid = 't'::regclass";
        assertThat(db.query(valid)).isEqualTo("false");

        db.migrate();

        assertThat(db.query(valid)).isEqualTo("true");
        assertThat(log).contains("Dropping the invalid index public.t_n");
    }

    @OnDatabases(POSTGRESQL)
    void aCheckAtCommitWaitsForItsRow(TestDatabase db) throws Exception {
        try (Connection blocker = longTransaction(db)) {
            db.execute("CREATE TABLE p (n int PRIMARY KEY); INSERT INTO p VALUES (1); CREATE TABLE c (n int"
                    + " REFERENCES p INITIALLY DEFERRED)");
            blocker.createStatement().execute("SELECT * FROM p FOR UPDATE");
            CompletableFuture<List<String>> run =
                    CompletableFuture.supplyAsync(db.write("002_x.sql", "INSERT INTO c VALUES (1);")::migrate);
            awaitBlocked(db);
            blocker.commit();

            assertThat(run.get()).hasSize(1);
            assertThat(db.query("SELECT n FROM c")).isEqualTo("1");
        }
    }

    @OnDatabases(MARIADB)
    void preparedDdlStepsBackToo(TestDatabase db) throws SQLException {
        try (Connection blocker = longTransaction(db)) {
            db.settings().setLockWait(Duration.ZERO);

            assertThat(db.write("002_x.sql", "PREPARE s FROM 'ALTER TABLE t ADD m INT'; EXECUTE s;")
                            .failure())
                    .contains("stayed in use");
            blocker.rollback();
        }
    }
}
