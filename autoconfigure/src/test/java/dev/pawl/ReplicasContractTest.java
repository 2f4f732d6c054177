package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.Processes;
import dev.pawl.support.TestDatabase;
import dev.pawl.support.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.springframework.boot.test.system.CapturedOutput;

class ReplicasContractTest {

    /** A backup hook keeps its migrator busy, and so the lock held, until the action has run. */
    private static void whileLocked(TestDatabase db, Runnable action) {
        db.builder().backupHook(version -> action.run()).build().migrate();
    }

    @OnDatabases({SQLITE, POSTGRESQL, MARIADB})
    void eightProcessesApplyEachMigrationOnceAndBackUpOnce(TestDatabase db) throws IOException {
        // The pool's database is outdated, except on SQLite, where creating the file is part of the race.
        if (db.engine() != SQLITE) {
            Workload.write(db, 1).migrate();
        }
        Workload.write(db, 8);
        Path backups = Files.createDirectory(db.home().resolve("made"));

        List<Processes.Child> replicas = Stream.generate(
                        () -> db.startProcess("backup.command=mktemp," + backups + "/XXXXXX"))
                .limit(8)
                .toList();

        assertThat(replicas)
                .allSatisfy(replica ->
                        assertThat(replica.exitCode()).as(replica::output).isZero());
        assertThat(Workload.picture(db)).isEqualTo(Workload.undisturbed(db.engine(), 8));
        assertThat(backups.toFile().list()).hasSize(1);
    }

    @OnDatabases
    void eightThreadsRaceForAnEmptyDatabase(TestDatabase db) throws Exception {
        db.settings().getBaseline().setQuery("SELECT version FROM only_in_old_databases");
        Migrator migrator = Migrator.builder(Workload.write(db, 3).direct())
                .settings(db.settings())
                .build();
        ExecutorService threads = Executors.newFixedThreadPool(8);
        Callable<Integer> replica = () -> migrator.migrate().size();

        List<Integer> applied = new ArrayList<>();
        for (Future<Integer> result : threads.invokeAll(Collections.nCopies(8, replica))) {
            applied.add(result.get());
        }

        threads.shutdown();
        assertThat(applied).containsExactlyInAnyOrder(7, 0, 0, 0, 0, 0, 0, 0);
        assertThat(Workload.picture(db)).isEqualTo(Workload.undisturbed(db.engine(), 3));
    }

    @OnDatabases({SQLITE, POSTGRESQL, MARIADB})
    void aWaiterSaysWhomItWaitsForAndThenGivesUp(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT);");

        whileLocked(db, () -> {
            Processes.Child waiter = db.startProcess("lock-wait=300ms");
            assertThat(waiter.exitCode()).isOne();
            assertThat(waiter.output())
                    .containsPattern("Waiting for the migration lock, held by (process|connection) \\d+")
                    .contains("Gave up waiting for the migration lock", "migrations.lock-wait=0.3s");
        });

        assertThat(db.history()).isEqualTo("1");
    }

    @OnDatabases({POSTGRESQL, MARIADB})
    void otherDatabasesAndHistoryTablesDoNotWait(TestDatabase db) {
        db.write("001_x.sql", "SELECT 1;").settings().getBaseline().setVersion("0");

        whileLocked(db, () -> {
            try (TestDatabase other = new TestDatabase(db.engine())) {
                other.settings().setLockWait(Duration.ZERO);
                assertThat(other.write("001_x.sql", "").migrate()).hasSize(1);
                other.settings().setTable("other_history");
                assertThat(Migrator.builder(db.direct())
                                .settings(other.settings())
                                .build()
                                .migrate())
                        .hasSize(1);
            }
        });
    }

    @OnDatabases(SQLITE)
    void aBusyFileIsWaitedForLikeALock(TestDatabase db, CapturedOutput log) throws Exception {
        db.withUrlParameter("busy_timeout=10")
                .write("001_t.sql", "CREATE TABLE t (n INT);")
                .migrate();
        db.write("002_row.sql", "INSERT INTO t VALUES (1);");
        try (Connection other = db.direct().getConnection()) {
            other.createStatement().execute("BEGIN IMMEDIATE");
            db.settings().setLockWait(Duration.ofMillis(100));
            assertThat(db.failure()).contains("Gave up waiting for the busy database file", "migrations.lock-wait");

            other.createStatement().executeUpdate("COMMIT; BEGIN EXCLUSIVE");
            db.settings().setLockWait(Duration.ofMinutes(1));
            CompletableFuture<List<String>> run = CompletableFuture.supplyAsync(db::migrate);
            await().until(() -> log.getOut()
                    .contains("Waiting for the busy database file, which another connection"
                            + " has locked (0 s of migrations.lock-wait=1m)"));
            other.createStatement().execute("COMMIT");
            assertThat(run.get()).containsExactly("002_row.sql");
        }
    }

    @OnDatabases({POSTGRESQL, MARIADB})
    void migratesThroughAnotherAccountAndClosesItsConnection(TestDatabase db) {
        String user = db.name() + "_owner";
        boolean postgres = db.engine() == POSTGRESQL;
        db.execute(
                "CREATE USER " + user + (postgres ? " PASSWORD" : " IDENTIFIED BY") + " 'open-sesame'",
                "GRANT ALL ON " + (postgres ? "SCHEMA public" : db.name() + ".*") + " TO " + user);
        db.finallyExecute("DROP USER " + user);
        db.settings().setUsername(user);
        db.settings().setPassword("open-sesame");

        db.write("001_t.sql", (postgres ? "" : "SET @a = 1;") + "CREATE TABLE t AS SELECT CURRENT_USER AS who;")
                .migrate();

        assertThat(db.query("SELECT who FROM t")).startsWith(user);
        String sessions = postgres ? "pg_stat_activity WHERE usename" : "information_schema.processlist WHERE user";
        await().until(() -> db.query("SELECT count(*) FROM " + sessions + " = '" + user + "'")
                .equals("0"));

        db.settings().setUrl(db.url().replace("jdbc:", "jdbc:no-driver:") + "&password=open-sesame");
        assertThat(db.failure()).contains("could not use the database").doesNotContain("sesame");
    }
}
