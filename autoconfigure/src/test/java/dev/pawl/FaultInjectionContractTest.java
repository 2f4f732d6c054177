package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.pawl.migration.MigrationException;
import dev.pawl.migration.RepairAction;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import dev.pawl.support.WatchedDataSource;
import dev.pawl.support.Workload;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** Fails a small run at each of its JDBC calls in turn, and then lets an undisturbed start finish it. */
class FaultInjectionContractTest {

    private enum Fault {
        /** The call fails, and the connection lives on. Setting a statement up shares the fate of creating it. */
        ERROR("(?!setObject|setEscapeProcessing).*"),
        /** The call takes effect, but the answer is lost. A cut at a call that sends nothing is one of these, too. */
        CUT("execute.*|unwrap");

        final String calls;

        Fault(String calls) {
            this.calls = calls;
        }
    }

    @OnDatabases
    void anErrorAtAnyCallIsOvercome(TestDatabase db) {
        failEveryCall(db, Fault.ERROR);
    }

    @OnDatabases
    void aConnectionCutAtAnyCallIsOvercome(TestDatabase db) {
        failEveryCall(db, Fault.CUT);
    }

    private static void failEveryCall(TestDatabase db, Fault fault) {
        String expected = Workload.undisturbed(db.engine(), 1);
        Workload.write(db, 1).settings().getBackup().setEnabled(false);
        int call = 0;
        for (boolean injected = true; injected; call++) {
            int failing = call;
            AtomicInteger calls = new AtomicInteger();
            Throwable failure = catchThrowable(() -> migrate(
                    db, fault, method -> method.getName().matches(fault.calls) && calls.getAndIncrement() == failing));
            injected = calls.get() > call;
            assertThat(failure)
                    .as("call %d", call)
                    .satisfiesAnyOf(
                            none -> assertThat(none).isNull(),
                            some -> assertThat(some).isInstanceOf(MigrationException.class));

            assertThatCode(db::migrate).as("after call %d: %s", call, failure).doesNotThrowAnyException();

            assertThat(Workload.picture(db))
                    .as("after call %d: %s", call, failure)
                    .isEqualTo(expected);
            db.empty();
        }
        assertThat(call).isGreaterThan(30);
    }

    private static void migrate(TestDatabase db, Fault fault, Predicate<Method> fails) throws SQLException {
        try (Connection connection = db.direct().getConnection()) {
            WatchedDataSource faulty = new WatchedDataSource(new SingleConnectionDataSource(connection, true))
                    .watchedBy((pooled, method, call) -> {
                        if (!fails.test(method)) {
                            return call.call();
                        }
                        if (fault == Fault.CUT) {
                            call.call();
                            connection.close();
                        }
                        throw new SQLException("injected at " + method.getName());
                    });
            Migrator.builder(faulty).settings(db.settings()).build().migrate();
        }
    }

    /** Cuts the connection straight after the statement that begins so has run. */
    private static void cutAfter(TestDatabase db, String statement) {
        WatchedDataSource faulty = new WatchedDataSource(db.direct());
        faulty.watchedBy((connection, method, call) -> {
            Object result = call.call();
            if (method.getName().equals("execute")
                    && faulty.statements().get(faulty.statements().size() - 1).startsWith(statement)) {
                connection.close();
            }
            return result;
        });
        assertThatThrownBy(Migrator.builder(faulty).settings(db.settings()).build()::migrate)
                .hasMessageContaining("connection was lost");
    }

    @OnDatabases(MARIADB)
    void aSwapOfLikeTablesIsNeverGuessed(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE a (n INT); CREATE TABLE b (n INT); INSERT INTO a VALUES (1);")
                .write("002_swap.sql", "RENAME TABLE a TO c, b TO a, c TO b;");
        cutAfter(db, "RENAME");

        assertThat(db.failure()).contains("1 | RENAME TABLE a TO c", "in doubt");
        db.repair(2, RepairAction.MARK_STATEMENT_APPLIED);
        db.migrate();
        assertThat(db.query("SELECT n FROM b")).isEqualTo("1");
    }

    @OnDatabases(MARIADB)
    void aSwapOfUnlikeTablesIsDecided(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE a (n INT); CREATE TABLE b (m INT);")
                .write("002_swap.sql", "RENAME TABLE a TO c, b TO a, c TO b;");
        cutAfter(db, "RENAME");

        db.migrate();
        assertThat(db.query("SELECT count(n) FROM b")).isEqualTo("0");
    }

    @OnDatabases(MARIADB)
    void neitherTheFilesSettingsNorNewRowsPassForAChange(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT AUTO_INCREMENT PRIMARY KEY);")
                .migrate();
        db.write("002_x.sql", "SET sql_mode = 'ANSI'; ALTER TABLE t ADD m INT;");
        cutAfter(db, "SET SESSION lock_wait_timeout");
        db.execute("INSERT INTO t VALUES (41)");

        db.migrate();
        assertThat(db.query("SELECT n, m FROM t")).isEqualTo("41:null");
    }

    @OnDatabases(MARIADB)
    void aCutUnderTableLocksLeavesTheWholeBlockInDoubt(TestDatabase db) {
        db.write(
                "001_x.sql",
                "CREATE TABLE t (n INT);\nLOCK TABLES t WRITE; INSERT INTO t VALUES (1); UNLOCK TABLES;"
                        + " INSERT INTO t VALUES (2);");
        cutAfter(db, "INSERT INTO t");
        assertThat(db.failure()).contains("2 | LOCK TABLES t WRITE", "through statement 4 on line 2, is in doubt");

        db.repair(1, RepairAction.MARK_STATEMENT_APPLIED);
        db.migrate();
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1 2");
    }

    @OnDatabases(MARIADB)
    void aCutInATransactionThatMayHaveWrittenToMyIsamIsInDoubt(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT) ENGINE=MyISAM;")
                .write("002_x.sql", "BEGIN; INSERT INTO t VALUES (1); COMMIT;");
        cutAfter(db, "INSERT INTO t");
        assertThat(db.failure()).contains("through statement 3 on line 1, is in doubt");

        db.repair(2, RepairAction.MARK_STATEMENT_APPLIED);
        db.migrate();
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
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
