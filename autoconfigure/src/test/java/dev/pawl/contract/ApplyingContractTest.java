package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.BAD_HISTORY;
import static dev.pawl.internal.model.FindingCode.ROLLED_BACK;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.HistoryEntry;
import dev.pawl.Migrator;
import dev.pawl.PendingMigration;
import dev.pawl.internal.model.Checksum;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Version;
import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import dev.pawl.support.WatchedDataSource;
import java.time.Instant;
import java.util.List;
import org.springframework.boot.test.system.CapturedOutput;

class ApplyingContractTest {

    @OnDatabases
    void appliesInNumericOrderAndRecordsEach(TestDatabase db, CapturedOutput log) {
        db.write("9_table.sql", "CREATE TABLE step (n INT, place INT);")
                .write("10_first.sql", "INSERT INTO step VALUES (10, 1);")
                .write("10.2_second.sql", "INSERT INTO step SELECT 102, count(*) + 1 FROM step;")
                .write("deep/er/10.10_third.sql", "INSERT INTO step SELECT 1010, count(*) + 1 FROM step;")
                .write("20260102030405678901234_last.sql", "INSERT INTO step SELECT 0, count(*) + 1 FROM step;");
        Instant before = Instant.now().minusSeconds(1);

        db.migrate();

        assertThat(db.query("SELECT n FROM step ORDER BY place")).isEqualTo("10 102 1010 0");
        assertThat(db.history()).isEqualTo("9 10 10.2 10.10 20260102030405678901234");
        assertThat(db.migrator().currentVersion()).contains(Version.of("20260102030405678901234"));
        HistoryEntry first = db.migrator().history().get(0);
        assertThat(first.name()).isEqualTo("table");
        assertThat(first.checksum()).isEqualTo(Checksum.of("CREATE TABLE step (n INT, place INT);"));
        assertThat(first.appliedAt()).isBetween(before, Instant.now());
        assertThat(first.appliedBy()).isNotBlank();
        assertThat(log)
                .contains("Found 5 migration(s)", "Applied 5 migration(s) in")
                .containsPattern("Applied 9_table.sql in \\d+ ms");
    }

    @OnDatabases
    void aSecondStartDoesNothingAndTakesNoLock(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT); INSERT INTO t VALUES (1);")
                .migrate();
        List<HistoryEntry> history = db.migrator().history();
        WatchedDataSource watched = new WatchedDataSource(db.pool());

        assertThat(Migrator.builder(watched).settings(db.settings()).build().migrate())
                .isEmpty();

        assertThat(watched.statements())
                .hasSizeBetween(1, 3)
                .allMatch(sql -> sql.matches("(?is)(SELECT|PRAGMA) .*"))
                .noneMatch(sql -> sql.matches("(?is).*_lock\\(.*"));
        assertThat(db.migrator().history()).isEqualTo(history);
        assertThat(db.query("SELECT n FROM t")).isEqualTo("1");
    }

    @OnDatabases
    void planAndValidateWriteNothing(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT);");

        assertThat(db.migrator().plan().pending())
                .containsExactly(new PendingMigration(Version.of("1"), "t", "001_t.sql"));
        assertThatThrownBy(db.migrator()::validate).hasMessageContaining("Pending: 001_t.sql");
        assertThat(db.migrator().currentVersion()).isEmpty();
        assertThatThrownBy(() -> db.query("SELECT * FROM schema_migrations"))
                .hasMessageFindingMatch("(?i)schema_migrations");

        db.migrate();
        db.migrator().validate();
        assertThat(db.migrator().plan().isUpToDate()).isTrue();
    }

    @OnDatabases
    void aFailureRollsBackItsMigrationAndKeepsEarlierOnes(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT PRIMARY KEY);")
                .write("002_rows.sql", "INSERT INTO t VALUES (1);\n\n-- a typo follows\nINSRT INTO t VALUES (2);")
                .write("003_later.sql", "INSERT INTO t VALUES (3);");

        assertThat(db.failure())
                .startsWith("Migration 002_rows.sql failed at line 4: ")
                .containsIgnoringCase("syntax")
                .contains(
                        "\n\n    4 | INSRT INTO t VALUES (2)\n\n", "It was rolled back; the database is at version 1.")
                .endsWith("\n\nAction: correct the file and start again.");
        assertThat(db.query("SELECT count(*) FROM t")).isEqualTo("0");
        assertThat(db.history()).isEqualTo("1");

        db.write("002_rows.sql", "INSERT INTO t VALUES (1); INSERT INTO t VALUES (2);")
                .migrate();
        assertThat(db.query("SELECT n FROM t ORDER BY n")).isEqualTo("1 2 3");
    }

    @OnDatabases
    void failedDdlIsRolledBackOrRecorded(TestDatabase db) {
        db.write("001_two.sql", "CREATE TABLE a (n INT);\nCREATE TABLE a (n INT);");

        String failure = db.failure();

        if (db.engine().hasTransactionalDdl()) {
            assertThat(failure).contains("It was rolled back; the database has no migration applied.");
            assertThat(db.tables() + db.history()).isEmpty();
        } else {
            assertThat(failure)
                    .contains("Its first statement, on line 1, is committed")
                    .doesNotContain("rolled back");
            assertThat(db.history()).isEqualTo("1:PARTIAL@1");
        }
        db.write("001_two.sql", "CREATE TABLE a (n INT);\nCREATE TABLE b (n INT);")
                .migrate();
        assertThat(db.tables()).isEqualTo("a b");
        assertThat(db.history()).isEqualTo("1");
    }

    @OnDatabases
    void dependenciesOrderTheRun(TestDatabase db) {
        db.write("001_a.sql", "CREATE TABLE a (n INT);")
                .write("002_fill.sql", "-- +migrate Depends: 001 004\nINSERT INTO d VALUES (oops);")
                .write("003_c.sql", "CREATE TABLE c (n INT);")
                .write("004_d.sql", "CREATE TABLE d (n INT);");

        assertThatFailure(db).hasCodes(ROLLED_BACK).inFiles("002_fill.sql");
        db.write("002_fill.sql", "-- +migrate Depends: 001 004\nINSERT INTO d VALUES (1);")
                .migrate();

        assertThat(db.history()).isEqualTo("1 3 4 2");
    }

    @OnDatabases
    void vendorFoldersOverrideCommonFiles(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE common (n INT);").write("002_t.sql", "CREATE TABLE common (n INT);");
        for (String vendor : List.of("sqlite", "postgresql", "mysql", "h2")) {
            db.write(vendor + "/001_t.sql", "CREATE TABLE for_" + vendor + " (n INT);");
        }
        db.write("mariadb/002_t.sql", "CREATE TABLE for_mariadb (n INT);").migrate();

        assertThat(db.tables())
                .isEqualTo(
                        db.engine() == MARIADB
                                ? "for_mariadb for_mysql"
                                : "common for_" + db.engine().folder());
    }

    @OnDatabases
    void theHistoryTableMayHaveAnyName(TestDatabase db) {
        db.settings().setTable("My \"odd` log");
        db.write("001_t.sql", "CREATE TABLE t (n INT);").migrate();

        assertThat(db.migrate()).isEmpty();
        assertThat(db.query("SELECT version, name FROM "
                        + (db.engine().isMySqlFamily() ? "`My \"odd`` log`" : "\"My \"\"odd` log\"")))
                .isEqualTo("1:t");
    }

    @OnDatabases({POSTGRESQL, MARIADB, Engine.H2})
    void theSchemaIsCreatedAndHoldsHistoryAndTables(TestDatabase db) {
        String schema = db.name() + "_own";
        if (db.engine().isMySqlFamily()) {
            db.finallyExecute("DROP DATABASE " + schema);
        }
        db.execute("CREATE TABLE unrelated (n INT)");
        db.settings().setSchema(schema);
        db.write("001_t.sql", "CREATE TABLE t (n INT);")
                .write("002_row.sql", "INSERT INTO t VALUES (7);")
                .migrate();

        assertThat(db.query("SELECT n FROM " + schema + ".t")).isEqualTo("7");
        assertThat(db.query("SELECT count(*) FROM " + schema + ".schema_migrations"))
                .isEqualTo("2");
        assertThat(db.queryPool("SELECT count(*) FROM unrelated")).isEqualTo("0");
        assertThatThrownBy(() -> db.queryPool("SELECT * FROM t")).hasMessageContaining("bad SQL");
        assertThat(db.migrate()).isEmpty();
    }

    @OnDatabases
    void tablesWithoutHistoryNeedABaseline(TestDatabase db) {
        db.execute("CREATE TABLE old (n INT)");
        db.write("001_old.sql", "CREATE TABLE old (n INT);").write("002_row.sql", "INSERT INTO old VALUES (1);");
        assertThat(db.failure())
                .containsIgnoringCase("has tables (old) but no history")
                .contains("migrations.baseline.version");

        db.settings().getBaseline().setVersion("001");
        assertThat(db.migrate()).containsExactly("002_row.sql");
        assertThat(db.migrator().history()).extracting(HistoryEntry::kind).containsExactly(Kind.BASELINE, Kind.SQL);

        db.settings().getBaseline().setVersion("2");
        assertThat(db.migrate()).isEmpty();
    }

    @OnDatabases
    void baselineZeroRunsEverything(TestDatabase db) {
        db.execute("CREATE TABLE old (n INT)");
        db.settings().getBaseline().setVersion("0");

        assertThat(db.write("001_t.sql", "CREATE TABLE t (n INT);").migrate()).containsExactly("001_t.sql");
    }

    @OnDatabases
    void anotherToolsTableOfTheSameNameIsLeftAlone(TestDatabase db) {
        db.execute("CREATE TABLE schema_migrations (version VARCHAR(20))");

        assertThatFailure(db).hasCodes(BAD_HISTORY).contains("set migrations.table");
    }
}
