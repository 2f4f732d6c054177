package dev.pawl;

import static dev.pawl.support.Engine.SQLITE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.pawl.migration.BackupSettings;
import dev.pawl.migration.MigrationEvent;
import dev.pawl.migration.MigrationException;
import dev.pawl.support.MigratorProcess;
import dev.pawl.support.Processes;
import dev.pawl.support.TestDatabase;
import dev.pawl.support.WatchedDataSource;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.sqlite.Collation;

@ExtendWith(OutputCaptureExtension.class)
class SqliteBackupsTest {

    private final TestDatabase db = new TestDatabase(SQLITE);
    private final Path folder = db.home().resolve("app.db.backups");
    private final BackupSettings backup = db.settings().getBackup();

    @BeforeEach
    void startAtVersionOne() {
        db.write("001_t.sql", "PRAGMA journal_mode = WAL; CREATE TABLE t (n); INSERT INTO t (rowid, n) VALUES (70, 1);")
                .migrate();
    }

    @AfterEach
    void close() {
        db.close();
    }

    /** The files' names without their times, oldest first. */
    private List<String> files() {
        List<String> names = new ArrayList<>();
        db.migrator()
                .plan()
                .backups()
                .forEach(path -> names.add(0, path.getFileName().toString().replaceFirst("-\\d{8}T\\d{6}Z", "")));
        return names;
    }

    private Path newest() {
        return db.migrator().plan().backups().get(0);
    }

    private static String rowsIn(Path copy) {
        return TestDatabase.query(new DriverManagerDataSource("jdbc:sqlite:" + copy), "SELECT n FROM t");
    }

    private String rows() {
        return db.queryPool("SELECT n FROM t");
    }

    private TestDatabase addRow(int version) {
        return db.write("00" + version + "_row.sql", "INSERT INTO t VALUES (" + version + ");");
    }

    private TestDatabase addFailure(int version) {
        return db.write("00" + version + "_row.sql", "oops");
    }

    @Test
    void oneBackupIsTakenBeforeAnUpgradeWithTheWalAndTheRowids() throws IOException {
        assertThat(folder).as("for an empty database").doesNotExist();
        db.execute("INSERT INTO t VALUES ('in the WAL')");
        assertThat(Path.of(db.file() + "-wal")).isNotEmptyFile();
        addRow(2);
        addRow(3).migrate();
        db.migrate();

        assertThat(folder.toFile().list()).singleElement().asString().matches("app-v1-\\d{8}T\\d{6}Z\\.db");
        assertThat(TestDatabase.query(new DriverManagerDataSource("jdbc:sqlite:" + newest()), "SELECT rowid, n FROM t"))
                .isEqualTo("70:1 71:in the WAL");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(newest())))
                .isEqualTo("rw-------");
    }

    @Test
    void noneIsTakenWhenDisabledOrResumingOrInMemory() {
        backup.setEnabled(false);
        db.write("002_row.sql", "INSERT INTO t VALUES (2); COMMIT; oops").failure();
        backup.setEnabled(true);
        db.write("002_row.sql", "INSERT INTO t VALUES (2); COMMIT;").migrate();
        try (TestDatabase memory = new TestDatabase(SQLITE)) {
            memory.pool().setJdbcUrl("jdbc:sqlite::memory:");
            memory.settings().getBackup().setDirectory(folder.toString());
            memory.write("001_t.sql", "CREATE TABLE t (n);").migrate();
            assertThat(memory.write("002_x.sql", "").migrate()).hasSize(1);
        }

        assertThat(folder).doesNotExist();
    }

    @Test
    void nothingIsMigratedIfTheFolderCannotBeWritten() throws IOException {
        backup.setDirectory(Files.createFile(db.home().resolve("a file")) + "/below");

        assertThat(addRow(2).failure())
                .contains("The backup in", "nothing was migrated", "migrations.backup.directory");
        assertThat(rows()).isEqualTo("1");
    }

    @Test
    void nothingIsMigratedIfTheCopyDoesNotFit() {
        db.execute("CREATE TABLE big AS SELECT zeroblob(6000000)", "PRAGMA wal_checkpoint(TRUNCATE)");
        addRow(2);
        List<String> command = new ArrayList<>(List.of("bash", "-c", "ulimit -f 4000; exec \"$@\"", "limited"));
        command.addAll(
                Processes.javaCommand(List.of(), MigratorProcess.class, db.url(), "locations=file:" + db.folder()));

        Processes.Child process = new Processes.Child(new ProcessBuilder(command));

        assertThat(process.exitCode()).isOne();
        assertThat(process.output()).contains("failed, so nothing was migrated");
        assertThat(folder).isEmptyDirectory();
        assertThat(rows()).isEqualTo("1");
    }

    @Test
    void keepCountsVersionsAndSparesOtherFiles() throws IOException {
        backup.setKeep(2);
        Files.createDirectories(folder);
        List<Path> foreign = Stream.of(
                        "app-v1-mine.db", "other-v1-20200101T000000Z.db", "app-v1-20200101T000000Z.db.gz")
                .map(folder::resolve)
                .toList();
        for (Path file : foreign) {
            Files.createFile(file);
        }
        for (int version = 2; version <= 5; version++) {
            addRow(version).migrate();
        }

        assertThat(files()).containsExactly("app-v3.db", "app-v4.db");
        assertThat(foreign).allMatch(Files::exists);
    }

    @Test
    void aRestartLoopKeepsTheGoodBackupAndRestoreGoesBackToIt() {
        backup.setKeep(1);
        addRow(2);
        assertThat(addFailure(3).failure()).contains("\nBackup: " + newest());
        for (int restart = 0; restart < 4; restart++) {
            assertThat(db.failure()).containsPattern("Backup from before this upgrade began: .*app-v1-");
        }
        addRow(3).migrate();
        assertThat(files()).containsExactly("app-v1.db", "app-v2-retry.db");

        assertThat(db.migrator().restore())
                .containsPattern("Restored .*app-v1-.*What it replaced is in .*app-v3-.*-replaced.db");

        assertThat(rows()).isEqualTo("1");
        assertThat(db.history()).isEqualTo("1");
        assertThat(rowsIn(newest())).isEqualTo("1 2 3");
        assertThat(db.query("PRAGMA journal_mode")).isEqualTo("wal");
    }

    @Test
    void anAbandonedUpgradeIsNotTheLastOneForEver() {
        addRow(2);
        addFailure(3).failure();
        db.delete("003_row.sql");
        db.migrate();
        addRow(3).migrate();

        db.migrator().restore();

        assertThat(rows()).isEqualTo("1 2");
    }

    @Test
    void restoringAgainAndAgainPilesNothingUp() {
        addRow(2).migrate();

        for (int restart = 0; restart < 3; restart++) {
            db.migrator().restore();
        }

        assertThat(files()).containsExactly("app-v1.db", "app-v2-replaced.db");
        assertThat(rows()).isEqualTo("1");

        backup.setRestoreFrom(newest().getFileName().toString());
        db.migrator().restore();
        assertThat(rows()).isEqualTo("1 2");
    }

    @Test
    void aDamagedOrMissingBackupIsNotRestored() throws IOException {
        assertThatThrownBy(db.migrator()::restore).hasMessageContaining("there is no backup");
        addRow(2).migrate();
        byte[] bytes = Files.readAllBytes(newest());
        Arrays.fill(bytes, 4096, 4200, (byte) 7);

        for (byte[] damaged : List.of(bytes, new byte[0], "not a database".getBytes(UTF_8))) {
            Files.write(newest(), damaged);
            assertThatThrownBy(db.migrator()::restore).hasMessageContaining("Nothing was restored");
        }
        backup.setRestoreFrom("nowhere.db");
        assertThatThrownBy(db.migrator()::restore).hasMessageContaining("there is no such file");
        assertThat(rows()).isEqualTo("1 2");
    }

    @Test
    void restoreOnFailureUndoesTheWholeRunAndPilesNothingUp() {
        backup.setRestoreOnFailure(true);
        addRow(2);
        addFailure(3);

        for (int restart = 0; restart < 3; restart++) {
            assertThat(db.failure()).contains("003_row.sql failed", "back at version 1");
        }

        assertThat(rows()).isEqualTo("1");
        assertThat(db.history()).isEqualTo("1");
        assertThat(files()).containsExactly("app-v1.db", "app-v2-failed.db");
    }

    @Test
    void restoreOnFailureAlsoEmptiesADatabaseThatWasEmpty() {
        try (TestDatabase fresh = new TestDatabase(SQLITE)) {
            fresh.settings().getBackup().setRestoreOnFailure(true);

            assertThat(fresh.write("001_t.sql", "CREATE TABLE t (n);")
                            .write("002_x.sql", "oops")
                            .failure())
                    .contains("was then restored");
            assertThat(fresh.query("SELECT count(*) FROM sqlite_master")).isEqualTo("0");
        }
    }

    @Test
    void restoreOnFailureDeclinesIfAnyoneElseWrote() {
        backup.setRestoreOnFailure(true);
        addRow(2);
        addFailure(3);

        assertThatThrownBy(db.builder()
                        .backupHook(version -> db.execute("INSERT INTO t VALUES ('theirs')"))
                        .build()::migrate)
                .hasMessageContaining("not restored: another connection has written to the database since the backup");

        assertThat(rows()).isEqualTo("1 theirs 2");
    }

    @ParameterizedTest
    @ValueSource(strings = {"WAL", "DELETE"})
    void aRestoreSurvivesBeingKilled(String journalMode) {
        db.queryPool("PRAGMA journal_mode = " + journalMode);
        db.execute("CREATE TABLE big AS WITH RECURSIVE c (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM c LIMIT"
                + " 600) SELECT randomblob(100000) b FROM c");
        db.write("002_row.sql", "INSERT INTO t VALUES (2); UPDATE big SET b = zeroblob(100000);");
        File journal = new File(db.file() + (journalMode.equals("WAL") ? "-wal" : "-journal"));
        String zeroed = "SELECT count(*), (SELECT count(*) FROM t) FROM big WHERE b = zeroblob(100000)";

        // A restore that has committed before the kill shows nothing, and is tried again.
        String state = "0:1";
        for (int attempt = 0; attempt < 10 && state.equals("0:1"); attempt++) {
            db.migrate();
            db.queryPool("PRAGMA wal_checkpoint(TRUNCATE)");
            Processes.Child restore = db.startProcess("mode=restore");
            await().pollInterval(Duration.ofMillis(1))
                    .atMost(Duration.ofMinutes(1))
                    .until(() -> journal.length() > 3_000_000 || !restore.isAlive());
            restore.kill();
            boolean hadBegunToWrite = journal.length() > 3_000_000;
            state = db.query(zeroed);
            assertThat(hadBegunToWrite || state.equals("0:1"))
                    .as(restore::output)
                    .isTrue();
        }

        assertThat(state).isEqualTo("600:2");
        assertThat(db.query("PRAGMA integrity_check")).isEqualTo("ok");
        db.migrator().restore();
        assertThat(db.query(zeroed)).isEqualTo("0:1");
        assertThat(files()).containsOnly("app-v1.db", "app-v2-replaced.db");
    }

    @Test
    void aRestoreDoesNotOverwriteAWriteThatItWaitedFor(CapturedOutput log) throws Exception {
        addRow(2).migrate();
        try (Connection writer = db.direct().getConnection()) {
            writer.createStatement().executeUpdate("BEGIN IMMEDIATE; INSERT INTO t VALUES ('theirs')");
            CompletableFuture<Throwable> restore =
                    CompletableFuture.supplyAsync(() -> catchThrowable(db.migrator()::restore));
            await().until(() -> log.getOut().contains("Waiting for the busy database file"));
            writer.createStatement().execute("COMMIT");

            assertThat(restore.get()).hasMessageContaining("another connection has written");
        }
        assertThat(rows()).isEqualTo("1 2 theirs");
    }

    @Test
    void aDatabaseWithTheApplicationsOwnCollationIsBackedUp() throws SQLException {
        try (Connection pooled = db.pool().getConnection()) {
            Collation.create(pooled.unwrap(Connection.class), "own", new Collation() {
                @Override
                protected int xCompare(String one, String other) {
                    return other.compareTo(one);
                }
            });
        }
        db.write("002_row.sql", "CREATE INDEX i ON t (n COLLATE own);").migrate();

        addRow(3).migrate();

        assertThat(files()).endsWith("app-v2.db");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "PRAGMA journal_mode = WAL;",
                "PRAGMA journal_mode = WAL; PRAGMA wal_checkpoint(TRUNCATE); PRAGMA journal_mode = TRUNCATE;",
                "PRAGMA page_size = 8192; VACUUM;",
                "PRAGMA page_size = 8192; VACUUM; PRAGMA journal_mode = WAL;"
            })
    void restoreOnFailureTellsTheRunsOwnPragmasFromAnothersWrite(String pragmas) {
        db.queryPool("PRAGMA journal_mode = DELETE");
        backup.setRestoreOnFailure(true);
        db.write("002_row.sql", pragmas + "DELETE FROM t;");

        assertThat(addFailure(3).failure()).contains("back at version 1");
        assertThat(rows()).isEqualTo("1");
        assertThat(db.query("PRAGMA journal_mode")).isEqualTo(pragmas.endsWith("WAL;") ? "wal" : "delete");

        db.queryPool("PRAGMA journal_mode = DELETE");
        assertThatThrownBy(db.builder()
                        .backupHook(version -> db.execute("INSERT INTO t VALUES ('theirs')"))
                        .build()::migrate)
                .hasMessageContaining("another connection has written");
    }

    @Test
    void aRestoreThatCannotWorkSaysWhyAndDoesNotWait(CapturedOutput log) throws SQLException {
        db.settings().setLockWait(Duration.ofSeconds(1));
        db.write(
                        "002_row.sql",
                        "PRAGMA journal_mode = DELETE; PRAGMA page_size = 8192; VACUUM;"
                                + " PRAGMA journal_mode = WAL; INSERT INTO t VALUES (2);")
                .migrate();
        try (Connection idle = db.direct().getConnection()) {
            idle.createStatement().executeUpdate("SELECT * FROM t");
            assertThatThrownBy(db.migrator()::restore).hasMessageContaining("another page size");
        }
        db.queryPool("PRAGMA journal_mode = DELETE");
        Migrator readOnly = Migrator.builder(new DriverManagerDataSource("jdbc:sqlite:file:" + db.file() + "?mode=ro"))
                .settings(db.settings())
                .build();
        assertThatThrownBy(readOnly::restore).hasMessageContaining("readonly database");

        assertThat(log.getOut()).doesNotContain("Waiting for");
        assertThat(rows()).isEqualTo("1 2");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "fts4 (n, content='t'); UPDATE t SET n = 'unindexed'",
                "fts5 (n); INSERT INTO s VALUES ('old'); UPDATE s_content SET c0 = 'unindexed'"
            })
    void aStaleFullTextIndexDoesNotBlockItsOwnCure(String stale, CapturedOutput log) {
        db.write("002_stale.sql", "CREATE VIRTUAL TABLE s USING " + stale).migrate();

        db.write("003_cure.sql", "INSERT INTO s (s) VALUES ('rebuild');").migrate();

        assertThat(db.query("SELECT count(*) FROM s WHERE s MATCH 'unindexed'")).isEqualTo("1");
        assertThat(log.getOut()).contains("A full-text index is out of step");
        assertThat(db.migrator().restore()).containsPattern("Restored .*app-v2-");
    }

    @Test
    void litestreamsTablesLeaveADatabaseEmpty() {
        String[] litestream = {
            "CREATE TABLE _litestream_seq (id INTEGER PRIMARY KEY, seq INTEGER)",
            "CREATE TABLE _litestream_lock (id INTEGER)"
        };
        try (TestDatabase fresh = new TestDatabase(SQLITE);
                TestDatabase older = new TestDatabase(SQLITE)) {
            fresh.execute(litestream);
            assertThat(fresh.write("001_t.sql", "CREATE TABLE t (n);").migrate())
                    .hasSize(1);
            assertThat(fresh.migrator().plan().backups()).isEmpty();

            older.execute(litestream);
            older.execute("CREATE TABLE t (n)");
            older.write("schema.sql", "-- +migrate Snapshot: 1\nCREATE TABLE t (n);")
                    .write("002_x.sql", "");
            assertThat(older.migrate()).containsExactly("002_x.sql");
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aFailureBetweenMigrationsRestoresAndNamesTheBackupToo(boolean checked) {
        backup.setRestoreOnFailure(true);
        addRow(2);
        addRow(3);
        AtomicBoolean due = new AtomicBoolean();
        WatchedDataSource failing = new WatchedDataSource(db.pool()).watchedBy((connection, method, call) -> {
            if (due.getAndSet(false)) {
                throw checked ? new SQLException("out of order") : new IllegalStateException("out of order");
            }
            return call.call();
        });

        assertThatThrownBy(Migrator.builder(failing)
                        .settings(db.settings())
                        .listener(event -> due.set(event instanceof MigrationEvent.MigrationStarted started
                                && started.script().equals("003_row.sql")))
                        .build()::migrate)
                .isInstanceOf(MigrationException.class)
                .hasMessageContainingAll("out of order", "\nBackup: ", "back at version 1")
                .cause()
                .hasMessageContaining("out of order");

        assertThat(rows()).isEqualTo("1");
    }
}
