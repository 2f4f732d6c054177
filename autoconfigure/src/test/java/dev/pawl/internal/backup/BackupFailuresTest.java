package dev.pawl.internal.backup;

import static dev.pawl.internal.model.FindingCode.BACKUP_FAILED;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.pawl.Migrator;
import dev.pawl.backup.BackupHook;
import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import dev.pawl.support.WatchedDataSource;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;

/** A command or a hook that fails stops the run. */
class BackupFailuresTest {

    @OnDatabases(Engine.SQLITE)
    void aFailingCommandStopsTheRunAndGivesNoPasswordAway(TestDatabase db) {
        db.pool().setPassword("open-sesame");
        db.write("001_a.sql", "CREATE TABLE a (n INT);");
        db.settings().getBackup().setCommand(List.of("sh", "-c", "echo \"refused $PAWL_PASSWORD\" >&2; exit 3"));
        assertThatFailure(db).hasCodes(BACKUP_FAILED).contains("exit code 3", "refused ***");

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

        assertThatFailure(db.write("001_a.sql", "CREATE TABLE a (n INT);"))
                .hasCodes(BACKUP_FAILED)
                .contains("stopped after migrations.backup.timeout=0.5s");

        assertThat(db.tables()).isEmpty();
        await().until(() -> ProcessHandle.allProcesses()
                .noneMatch(process -> process.info().commandLine().orElse("").contains(log)));
        assertThatThrownBy(() -> db.settings().getBackup().setTimeout(Duration.ofSeconds(-1)))
                .hasMessageContaining("migrations.backup.timeout");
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
}
