package dev.pawl.internal.takeover;

import static dev.pawl.internal.model.FindingCode.CANNOT_ADOPT;
import static dev.pawl.internal.model.FindingCode.CHANGED_FILE;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.ForeignHistories.FIRST_SCRIPT;
import static dev.pawl.support.ForeignHistories.SHAPES;
import static dev.pawl.support.ForeignHistories.TIME;
import static dev.pawl.support.ForeignHistories.createHistory;
import static dev.pawl.support.ForeignHistories.flyway;
import static dev.pawl.support.ForeignHistories.flywaysFiles;
import static dev.pawl.support.ForeignHistories.sqlx;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.HistoryEntry;
import dev.pawl.internal.model.Checksum;
import dev.pawl.migration.Kind;
import dev.pawl.migration.RepairAction;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.Processes;
import dev.pawl.support.TestDatabase;
import java.sql.SQLException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.flywaydb.core.api.migration.BaseJavaMigration;

/** The rules for adopting another tool's history, for which one database stands for all. */
class AdoptionTest {

    @OnDatabases(SQLITE)
    void aChangedFileIsRefusedWhereThereAreChecksums(TestDatabase db) throws Exception {
        for (String shape : List.of(SHAPES.get("Prisma"), SHAPES.get("with checksums"), sqlx(db, true))) {
            createHistory(db, shape);
            assertThatFailure(db.write("001_a.sql", FIRST_SCRIPT + "-- edited"))
                    .hasCodes(CHANGED_FILE)
                    .inFiles("001_a.sql");
            assertThat(db.write("001_a.sql", FIRST_SCRIPT.replace("\n", "\r\n")).migrate())
                    .hasSize(1);
            db.empty();
        }
    }

    @OnDatabases(SQLITE)
    void failedAndDirtyRowsAreRefusedWithTheRemedy(TestDatabase db) throws Exception {
        Map.of(
                        SHAPES.get("golang-migrate").replace("false", "true"),
                        "migrate force",
                        SHAPES.get("Prisma").replace("NULL, @)", "NULL, NULL)"),
                        "prisma migrate resolve",
                        sqlx(db, false),
                        "version 2 failed there")
                .forEach((shape, remedy) -> {
                    createHistory(db, shape);
                    assertThat(db.failure()).contains(remedy);
                    assertThat(db.history()).isEmpty();
                    db.empty();
                });
    }

    @OnDatabases(SQLITE)
    void ofSeveralCandidatesOneMustBeNamed(TestDatabase db) {
        createHistory(db, SHAPES.get("goose"));
        createHistory(db, SHAPES.get("Diesel"));
        assertThatFailure(db)
                .hasCodes(CANNOT_ADOPT)
                .contains("goose_db_version", "__diesel_schema_migrations", "migrations.adopt-from");

        db.execute("ALTER TABLE goose_db_version RENAME TO own_name");
        db.settings().setAdoptFrom("own_name");
        assertThat(db.migrate()).containsExactly("003_c.sql");
    }

    @OnDatabases(SQLITE)
    void aTableThatHasPawlsNameIsAdoptedOnceAnotherIsSet(TestDatabase db) {
        createHistory(db, SHAPES.get("dbmate"));
        db.settings().setTable("schema_migrations");
        assertThat(db.failure()).contains("set migrations.table to another name");
        assertThat(db.query("SELECT count(*) FROM sqlite_master")).isEqualTo("2");

        db.settings().setTable("pawl_history");
        assertThat(db.migrate()).hasSize(1);
    }

    @OnDatabases(SQLITE)
    void laterChangesToTheOldTableAreNoticedBeforeAnythingIsApplied(TestDatabase db) {
        createHistory(db, SHAPES.get("golang-migrate"));
        db.settings().setTarget("2");
        db.migrate();
        db.settings().setTarget(null);
        db.execute("UPDATE schema_migrations SET version = 1");
        assertThat(db.failure()).contains("version 2 was adopted from it, but is no longer applied there");

        db.execute("UPDATE schema_migrations SET version = 3");
        assertThat(db.migrate()).isEmpty();
        assertThat(db.history()).isEqualTo("1 2 3");
    }

    @OnDatabases(SQLITE)
    void aLateFileIsNotTakenForOneThatGolangMigrateApplied(TestDatabase db) {
        createHistory(db, SHAPES.get("golang-migrate"));
        db.migrate();
        db.settings().setOutOfOrder(true);

        assertThat(db.write("001.5_late.sql", "").migrate()).containsExactly("001.5_late.sql");
    }

    @OnDatabases(SQLITE)
    void aLargeFileIsComparedInLittleMemory(TestDatabase db) {
        String script = ("-- " + "x".repeat(1000) + "\n").repeat(12_000);
        db.execute(
                "CREATE TABLE schema_migrations (version INT, applied_at TIMESTAMP, checksum TEXT)",
                "INSERT INTO schema_migrations VALUES (1, " + TIME + ", '" + Checksum.of(script) + "')");
        db.write("001_big.sql", script.replace("\n", "\r\n"));

        Processes.Child process = db.startProcess(List.of("-Xmx48m"), "table=pawl_history");

        assertThat(process.exitCode()).as(process::output).isZero();
        assertThat(db.query("SELECT adopted_from FROM pawl_history")).isEqualTo("schema_migrations#1");
    }

    @OnDatabases(SQLITE)
    void javaRowsBaselinesAndDeletionsAreAdoptedWithTheirTimes(TestDatabase db) {
        db.execute("CREATE TABLE t (n INT, m INT)");
        flywaysFiles(db).write("V2.5__withdrawn.sql", "");
        FluentConfiguration flyway =
                flyway(db).baselineOnMigrate(true).baselineVersion("1.1").javaMigrations(new V4__Code());
        flyway.load().migrate();
        db.delete("V2.5__withdrawn.sql");
        flyway.load().repair();
        db.execute("UPDATE flyway_schema_history SET installed_on = '2020-01-02 03:04:05'");

        assertThat(db.migrate()).isEmpty();

        assertThat(db.migrator().history())
                .extracting(HistoryEntry::kind)
                .containsExactly(Kind.BASELINE, Kind.SQL, Kind.SQL, Kind.EXTERNAL, Kind.REPEATABLE, Kind.REPEATABLE);
        assertThat(db.migrator().history())
                .extracting(HistoryEntry::appliedAt)
                .containsOnly(Instant.parse("2020-01-02T03:04:05Z"));
        assertThat(db.write("V4__ported.sql", "oops").migrate()).isEmpty();
    }

    @OnDatabases(SQLITE)
    void aChangedFileIsRefusedUntilItIsAccepted(TestDatabase db) {
        flyway(db.write("V1__a.sql", "SELECT 1;\nSELECT 2;\n").write("V2__b.sql", ""))
                .load()
                .migrate();
        assertThatFailure(db.write("V1__a.sql", "SELECT 'é';\n"))
                .hasCodes(CHANGED_FILE)
                .inFiles("V1__a.sql")
                .contains("-1665099012", "1526126742");
        assertThat(db.history()).isEmpty();

        db.repair(1, RepairAction.ACCEPT_CHECKSUM);

        assertThat(db.migrate()).isEmpty();
        assertThat(db.history()).isEqualTo("1 2");
    }

    /** Flyway reads the version from the name of the class. */
    @SuppressWarnings("checkstyle:TypeName")
    static final class V4__Code extends BaseJavaMigration {

        @Override
        public void migrate(org.flywaydb.core.api.migration.Context context) throws SQLException {
            context.getConnection().createStatement().execute("INSERT INTO t (n) VALUES (4)");
        }
    }
}
