package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.backup.BackupHook;
import dev.pawl.database.Login;
import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.springframework.boot.test.system.CapturedOutput;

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
}
