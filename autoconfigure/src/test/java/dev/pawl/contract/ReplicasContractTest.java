package dev.pawl.contract;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.Migrator;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.Processes;
import dev.pawl.support.TestDatabase;
import dev.pawl.support.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;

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
}
