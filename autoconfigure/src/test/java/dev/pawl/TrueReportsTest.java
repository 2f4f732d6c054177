package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assumptions.assumeThat;
import static org.awaitility.Awaitility.await;

import dev.pawl.internal.model.Checksum;
import dev.pawl.support.Code;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.jdbc.datasource.DriverManagerDataSource;

/** A failure says what is in the database, and asks for a repair only where one is needed. */
class TrueReportsTest {

    private static final String IMPATIENT = "SET statement_timeout = '1s';\n";

    /** Returns the failure of a run during which another transaction has read the table t. */
    private static String failureWhileRead(TestDatabase db) throws SQLException {
        try (Connection reader = db.direct().getConnection()) {
            reader.setAutoCommit(false);
            reader.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
            reader.createStatement().execute("SELECT * FROM t");
            return db.failure();
        }
    }

    private static void signalOnceBlocked(TestDatabase db, String function) {
        await().atMost(Duration.ofMinutes(1))
                .until(() -> !db.query("SELECT " + function + "(pid) FROM pg_stat_activity"
                                + " WHERE datname = current_database() AND wait_event_type = 'Lock'")
                        .isEmpty());
    }

    @OnDatabases(value = MARIADB, mariaDbOnly = true)
    void aDriverThatReconnectsSettlesNothingOnItsNewSession(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT) ENGINE = MyISAM; INSERT INTO t VALUES (1);")
                .migrate();
        db.write("002_x.sql", "UPDATE t SET n = n + 1 + SLEEP(3);");
        String url = db.url().replace("mariadb:", "mariadb:sequential:") + "&socketTimeout=2000";
        Migrator reconnecting = Migrator.builder(new DriverManagerDataSource(url))
                .settings(db.settings())
                .build();

        assertThatThrownBy(reconnecting::migrate)
                .hasMessageContaining("no longer holds the migration lock")
                .hasMessageNotContaining("rolled back");
        assertThat(db.failure()).contains("in doubt");
        assertThat(db.query("SELECT n FROM t")).isEqualTo("2");
    }

    @OnDatabases({POSTGRESQL, MARIADB})
    void nothingIsCommittedOnceTheLockIsGone(TestDatabase db) {
        String name =
                "pawl:" + Checksum.of("`" + db.name() + "`.`schema_migrations`").substring(0, 40);
        db.write("001_t.sql", "CREATE TABLE t (n INT);")
                .write(
                        "002_x.sql",
                        "INSERT INTO t VALUES (1);"
                                + (db.engine() == POSTGRESQL
                                        ? "DO $$ BEGIN PERFORM pg_advisory_unlock_all(); END $$"
                                        : "DO RELEASE_LOCK('" + name + "')"));

        assertThat(db.failure()).contains("no longer holds the migration lock");
        assertThat(db.query("SELECT count(*) FROM t")).isEqualTo("0");
    }

    @OnDatabases(POSTGRESQL)
    void anIndexThatIsHalfDroppedIsNotCalledRolledBack(TestDatabase db) throws SQLException {
        db.write("001_t.sql", "CREATE TABLE t (n int); CREATE INDEX t_n ON t (n);")
                .migrate();
        db.write("002_x.sql", IMPATIENT + "DROP INDEX CONCURRENTLY t_n;");

        assertThat(failureWhileRead(db))
                .contains("line 2 was cut short and is not undone")
                .doesNotContain("rolled back", "repair");
        assertThat(db.query("SELECT indisvalid::text FROM pg_index WHERE indrelid = 't'::regclass"))
                .isEqualTo("false");
        db.write("002_x.sql", "DROP INDEX CONCURRENTLY t_n;").migrate();
        assertThat(db.query("SELECT count(*) FROM pg_index WHERE indrelid = 't'::regclass"))
                .isEqualTo("0");
    }

    @OnDatabases(POSTGRESQL)
    void anOrdinaryAccountRecoversFromAReindexAndLeavesOtherTablesAlone(TestDatabase db, CapturedOutput log)
            throws SQLException {
        db.execute("CREATE ROLE " + db.name() + " LOGIN PASSWORD 'x'", "GRANT ALL ON SCHEMA public TO " + db.name());
        db.finallyExecute("DROP ROLE " + db.name());
        db.pool().setJdbcUrl(db.url().replaceFirst("\\?.*", "?password=x&user=" + db.name()));
        db.write("001_t.sql", "CREATE TABLE t (n int PRIMARY KEY, s text); CREATE TABLE u AS VALUES (1), (1);")
                .migrate();
        db.write("002_x.sql", IMPATIENT + "REINDEX TABLE CONCURRENTLY t;");

        assertThat(failureWhileRead(db))
                .contains("statement timeout")
                .doesNotContain("rolled back", "connection was lost");
        assertThatThrownBy(() -> db.execute("CREATE UNIQUE INDEX CONCURRENTLY u_ccnew ON u (column1)"))
                .hasMessageContaining("u_ccnew");
        db.write("002_x.sql", "REINDEX TABLE CONCURRENTLY t;").migrate();

        assertThat(db.query("SELECT indexrelid::regclass FROM pg_index WHERE NOT indisvalid"
                        + " AND indrelid IN ('t'::regclass, 'u'::regclass)"))
                .isEqualTo("u_ccnew");
        assertThat(log).contains("only a superuser can drop it");
    }

    @OnDatabases(POSTGRESQL)
    void anotherSessionsIndexIsNotTakenForTheInterruptedOne(TestDatabase db) throws Exception {
        db.write("001_t.sql", "CREATE TABLE t (a int, b int);").migrate();
        for (String name : List.of("ours", "")) {
            db.write(name.isEmpty() ? "003_y.sql" : "002_x.sql", "CREATE INDEX CONCURRENTLY " + name + " ON t (a);");
            try (Connection writer = db.direct().getConnection()) {
                writer.setAutoCommit(false);
                writer.createStatement().execute("LOCK t");
                CompletableFuture<String> run = CompletableFuture.supplyAsync(db::failure);
                signalOnceBlocked(db, "pg_terminate_backend");
                assertThat(run.get()).contains("connection was lost");
            }
            db.execute("CREATE INDEX ON t (b)");

            db.migrate();
        }
        assertThat(db.query(
                        "SELECT indkey::text FROM pg_index WHERE indrelid = 't'::regclass AND indisvalid ORDER BY 1"))
                .isEqualTo("1 1 2 2");
    }

    @OnDatabases(POSTGRESQL)
    void aDetachThatPawlFinishesNeedsNoRepair(TestDatabase db) throws Exception {
        assumeThat(db.query("SELECT current_setting('server_version_num')::int >= 140000"))
                .isEqualTo("t");
        db.write(
                        "001_t.sql",
                        "CREATE TABLE t (n int) PARTITION BY LIST (n);"
                                + " CREATE TABLE part PARTITION OF t FOR VALUES IN (1);")
                .migrate();
        db.write("002_x.sql", "ALTER TABLE t DETACH PARTITION part CONCURRENTLY; CREATE TABLE later (n int);");
        CompletableFuture<String> run;
        try (Connection reader = db.direct().getConnection()) {
            reader.setAutoCommit(false);
            reader.createStatement().execute("TABLE t");
            run = CompletableFuture.supplyAsync(db::failure);
            signalOnceBlocked(db, "pg_cancel_backend");
            await().until(() -> !db.query("SELECT 1 FROM pg_stat_activity WHERE datname = current_database()"
                            + " AND query LIKE '%FINALIZE'")
                    .isEmpty());
        }

        assertThat(run.get())
                .contains("Its first statement, on line 1, is committed")
                .doesNotContain("doubt");
        db.migrate();
        assertThat(db.query("SELECT count(*) FROM pg_inherits")).isEqualTo("0");
        assertThat(db.tables()).isEqualTo("later part t");
    }

    @OnDatabases(MARIADB)
    void aPartialWriteIsSeenWithServerSidePreparedStatements(TestDatabase db) {
        db.withUrlParameter("useServerPrepStmts=true&cachePrepStmts=true");
        db.write("001_t.sql", "CREATE TABLE t (n INT PRIMARY KEY) ENGINE = MyISAM;")
                .write("002_x.sql", "INSERT INTO t VALUES (1), (1);");

        assertThat(db.failure()).contains("in doubt");
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases(MARIADB)
    void anOptimizeThatTimedOutIsNotApplied(TestDatabase db, CapturedOutput log) throws SQLException {
        db.write("001_t.sql", "CREATE TABLE t (n INT); ANALYZE TABLE absent;").migrate();
        db.settings().setLockWait(Duration.ZERO);
        db.settings().setDdlLockTimeout(Duration.ofSeconds(1));

        assertThat(failureWhileRead(db.write("002_x.sql", "OPTIMIZE TABLE t;")))
                .contains("Lock wait timeout", "stayed in use");
        assertThat(db.history()).isEqualTo("1");
        assertThat(log).containsPattern("WARN.*absent");
    }

    @OnDatabases(MARIADB)
    void aTemporaryTableInMemoryNeedsNoRepairButHidesNoLastingOne(TestDatabase db) {
        db.write("001_t.sql", """
                CREATE TABLE t (n INT); CREATE TABLE log (n INT) ENGINE = MyISAM; CREATE TABLE logged (n INT);
                CREATE TRIGGER g AFTER INSERT ON logged FOR EACH ROW INSERT INTO log VALUES (NEW.n);
                """);
        String script = "CREATE TEMPORARY TABLE pick (n INT) ENGINE = MEMORY; INSERT INTO pick VALUES (1);"
                + " INSERT INTO pick SELECT n FROM log;"
                + " INSERT INTO %s SELECT n FROM pick; SELECT oops";

        assertThat(db.write("002_x.sql", script.formatted("t")).failure()).contains("It was rolled back");
        assertThat(db.query("SELECT count(*) FROM t")).isEqualTo("0");
        assertThat(db.write("002_x.sql", "BEGIN; " + script.formatted("logged") + "; COMMIT")
                        .failure())
                .contains("in doubt");
        assertThat(db.query("SELECT n FROM log")).isEqualTo("1");
    }

    @OnDatabases(MARIADB)
    void withAutocommitOffAWriteToMyIsamCommitsNothingElse(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT); CREATE TABLE log (n INT) ENGINE = MyISAM;")
                .write(
                        "002_x.sql",
                        "SET autocommit = 0; INSERT INTO t VALUES (1); INSERT INTO log VALUES (1); ROLLBACK;")
                .migrate();

        assertThat(db.query("SELECT n, (SELECT count(*) FROM t) FROM log")).isEqualTo("1:0");
    }

    @OnDatabases({SQLITE, POSTGRESQL, MARIADB})
    void rowsWhoseOnlyCopyWasTemporaryAreNotRolledBack(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT); INSERT INTO t VALUES (1), (1), (2);")
                .write("002_x.sql", """
                CREATE TEMPORARY TABLE kept AS SELECT DISTINCT n FROM t;
                DELETE FROM t; COMMIT;
                CREATE TEMPORARY TABLE again AS SELECT n * 10 AS n FROM kept; DROP TABLE kept;
                INSERT INTO t SELECT n FROM again;
                DROP TABLE again; INSERT INTO t VALUES (3);
                SELECT oops;
                """);

        assertThat(db.failure()).contains("are committed");
        assertThat(db.query("SELECT n FROM t ORDER BY n")).isEqualTo("10 20");
    }

    @OnDatabases(SQLITE)
    void aSwitchToWalIsNotCalledRolledBack(TestDatabase db) {
        assertThat(db.write("001_x.sql", "PRAGMA journal_mode = WAL; oops").failure())
                .contains("Its change of journal_mode stays");
        assertThat(db.query("PRAGMA journal_mode")).isEqualTo("wal");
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
                .hasStackTraceContaining("at dev.pawl.TrueReportsTest.lambda");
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

        assertThat(db.write("002_x.sql", "DO $$ BEGIN COMMIT; PERFORM 1 / 0; END $$")
                        .failure())
                .contains("division by zero", "could not record how far it got", "violates check constraint")
                .doesNotContain("connection was lost");
    }
}
