package dev.pawl.contract;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.pawl.Migrator;
import dev.pawl.backup.BackupHook;
import dev.pawl.internal.jdbc.Login;
import dev.pawl.internal.jdbc.PoolSettings;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

class BackupsContractTest {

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

        Login login = new PoolSettings(db.pool()).login();
        assertThat(Files.readAllLines(seen))
                .contains("PAWL_VERSION=0", "PAWL_USER=" + login.user())
                .containsAnyOf("PGDATABASE=" + db.name(), "PAWL_SCHEMA=" + db.name())
                .containsAnyOf("PGPORT=" + login.port(), "MYSQL_TCP_PORT=" + login.port());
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
