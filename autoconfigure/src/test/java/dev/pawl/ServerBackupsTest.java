package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.pawl.backup.BackupHook;
import dev.pawl.internal.jdbc.Login;
import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import dev.pawl.support.WatchedDataSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

class ServerBackupsTest {

    @OnDatabases({POSTGRESQL, MARIADB})
    void withoutABackupOneLineSaysSo(TestDatabase db, CapturedOutput log) {
        db.write("001_a.sql", "").write("002_b.sql", "").migrate();
        db.migrate();

        assertThat(log.getOut()).containsOnlyOnce("No backup is taken");
        assertThatThrownBy(db.migrator()::restore).hasMessageContaining("restores only SQLite files");
    }

    @OnDatabases
    void aHookRunsOnceBeforeTheFirstChangeAndItsFailureStopsTheRun(TestDatabase db) {
        db.write("001_a.sql", "CREATE TABLE a (n INT);").migrate();
        db.write("002_b.sql", "CREATE TABLE b (n INT);").write("003_c.sql", "");
        BackupHook failing = version -> {
            throw new IOException("the bucket is full");
        };
        assertThatThrownBy(db.builder().backupHook(failing).build()::migrate)
                .hasMessageContaining("the bucket is full");

        List<String> seen = new ArrayList<>();
        Migrator migrator = db.builder()
                .backupHook(version -> seen.add(version + " " + db.tables()))
                .build();
        migrator.migrate();
        migrator.migrate();

        assertThat(seen).containsExactly("1 a");
    }

    @OnDatabases({POSTGRESQL, MARIADB})
    void theCommandGetsTheConnectionInItsEnvironmentAndNoShell(TestDatabase db) throws IOException {
        Path seen = db.home().resolve("$HOME; seen");
        db.settings().getBackup().setCommand(List.of("sh", "-c", "env > \"$0\"", seen.toString()));

        db.write("001_a.sql", "").migrate();

        Login login = Login.of(db.pool());
        assertThat(Files.readAllLines(seen))
                .contains("PAWL_VERSION=0", "PAWL_USER=" + login.user())
                .containsAnyOf("PGDATABASE=" + db.name(), "PAWL_SCHEMA=" + db.name())
                .containsAnyOf("PGPORT=" + login.port(), "MYSQL_TCP_PORT=" + login.port());
    }

    @OnDatabases(Engine.SQLITE)
    void aFailingCommandStopsTheRunAndGivesNoPasswordAway(TestDatabase db) {
        db.pool().setPassword("open-sesame");
        db.write("001_a.sql", "CREATE TABLE a (n INT);");
        db.settings().getBackup().setCommand(List.of("sh", "-c", "echo \"refused $PAWL_PASSWORD\" >&2; exit 3"));
        assertThat(db.failure()).contains("exit code 3", "refused ***", "nothing was migrated");

        db.settings().getBackup().setCommand(List.of("no-such-program"));
        assertThat(db.failure()).contains("no-such-program");
        assertThat(db.tables()).isEmpty();
    }

    @OnDatabases(Engine.SQLITE)
    void aHooksExceptionIsTheCauseWithoutThePassword(TestDatabase db) {
        db.pool().setPassword("open-sesame");
        BackupHook failing = version -> {
            throw new IllegalStateException("no upload", new IOException("the bucket refused open-sesame"));
        };

        assertThatThrownBy(
                        db.write("001_a.sql", "").builder().backupHook(failing).build()::migrate)
                .hasMessageContaining("no upload")
                .rootCause()
                .hasMessageEndingWith("the bucket refused ***")
                .satisfies(cause -> assertThat(cause.getStackTrace()[0].getClassName())
                        .isEqualTo(getClass().getName()));
    }

    @OnDatabases(Engine.SQLITE)
    void aCommandThatHangsIsStoppedWithWhatItStarted(TestDatabase db) {
        String log = db.home() + "/never-written";
        db.settings().getBackup().setCommand(List.of("sh", "-c", "touch \"$0\"; tail -f \"$0\"; true", log));
        db.settings().getBackup().setTimeout(Duration.ofMillis(500));

        assertThat(db.write("001_a.sql", "CREATE TABLE a (n INT);").failure())
                .contains("nothing was migrated", "stopped after migrations.backup.timeout=0.5s");

        assertThat(db.tables()).isEmpty();
        await().until(() -> ProcessHandle.allProcesses()
                .noneMatch(process -> process.info().commandLine().orElse("").contains(log)));
        assertThatThrownBy(() -> db.settings().getBackup().setTimeout(Duration.ofSeconds(-1)))
                .hasMessageContaining("migrations.backup.timeout");
    }

    /** The hook lasts until the server has ended a connection that fell idle after Pawl's. */
    @OnDatabases({POSTGRESQL, MARIADB})
    void aBackupMayOutlastTheServersIdleTimeout(TestDatabase db) {
        String timeout = db.engine() == POSTGRESQL ? "SET idle_session_timeout = '1s'" : "SET wait_timeout = 1";
        db.pool().setConnectionInitSql(timeout);
        BackupHook slow = version -> {
            SingleConnectionDataSource idle = new SingleConnectionDataSource(db.url(), true);
            try {
                String id = TestDatabase.query(idle, ownId(db));
                new JdbcTemplate(idle).execute(timeout);
                awaitEndOf(id, db);
            } finally {
                idle.destroy();
            }
        };

        db.write("001_a.sql", "CREATE TABLE a (n INT);")
                .builder()
                .backupHook(slow)
                .build()
                .migrate();

        assertThat(db.tables()).isEqualTo("a");
    }

    /** A driver that reconnects fails one call, and then goes on without the lock. */
    @OnDatabases(Engine.H2)
    void aConnectionThatIsLostDuringTheBackupStopsTheRun(TestDatabase db) {
        AtomicBoolean due = new AtomicBoolean();
        WatchedDataSource flaky = new WatchedDataSource(db.pool()).watchedBy((connection, method, call) -> {
            if (due.getAndSet(false)) {
                throw new SQLException("link failure", "08S01");
            }
            return call.call();
        });
        BackupHook hook = version -> {
            due.set(true);
            await().untilFalse(due);
        };
        db.write("001_a.sql", "CREATE TABLE a (n INT);");

        assertThatThrownBy(Migrator.builder(flaky)
                        .settings(db.settings())
                        .backupHook(hook)
                        .build()::migrate)
                .hasMessageContaining("the connection was lost during the backup");
        assertThat(db.tables()).isEmpty();
    }

    private static String ownId(TestDatabase db) {
        return db.engine() == POSTGRESQL ? "SELECT pg_backend_pid()" : "SELECT CONNECTION_ID()";
    }

    private static void awaitEndOf(String id, TestDatabase db) {
        String sessions = db.engine() == POSTGRESQL
                ? "SELECT 1 FROM pg_stat_activity WHERE pid = "
                : "SELECT 1 FROM information_schema.processlist WHERE id = ";
        await().atMost(Duration.ofMinutes(1))
                .until(() -> db.query(sessions + id).isEmpty());
    }
}
