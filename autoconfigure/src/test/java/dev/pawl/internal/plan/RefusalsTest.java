package dev.pawl.internal.plan;

import static dev.pawl.internal.model.FindingCode.BAD_DEPENDENCY;
import static dev.pawl.internal.model.FindingCode.BAD_DIRECTIVE;
import static dev.pawl.internal.model.FindingCode.BAD_LOCATION;
import static dev.pawl.internal.model.FindingCode.BAD_NAME;
import static dev.pawl.internal.model.FindingCode.BAD_TARGET;
import static dev.pawl.internal.model.FindingCode.CHANGED_FILE;
import static dev.pawl.internal.model.FindingCode.DATABASE_TOO_OLD;
import static dev.pawl.internal.model.FindingCode.DUPLICATE_VERSION;
import static dev.pawl.internal.model.FindingCode.LATE_FILE;
import static dev.pawl.internal.model.FindingCode.MALFORMED_SQL;
import static dev.pawl.internal.model.FindingCode.MISSING_FILE;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static dev.pawl.support.Fixtures.SNAPSHOT;
import static dev.pawl.support.Fixtures.chain;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.PendingMigration;
import dev.pawl.internal.model.Checksum;
import dev.pawl.internal.model.Finding;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.Version;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.boot.test.system.CapturedOutput;

/** How refusals are worded, and that their advice works. SQLite stands for all databases. */
class RefusalsTest {

    @OnDatabases(SQLITE)
    void reportsEveryProblemAtOnceAndRunsNothing(TestDatabase db) {
        db.write("001_a.sql", "CREATE TABLE a (n);")
                .write("002_b.sql", "CREATE TABLE b (n);")
                .write("005_e.sql", "")
                .migrate();
        db.delete("002_b.sql");
        db.write("001_a.sql", "CREATE TABLE a (m);")
                .write("003_late.sql", "")
                .write("006_fine.sql", "CREATE TABLE fine (n);")
                .write("007_one.sql", "")
                .write("more/7_other.sql", "")
                .write("seed.sql", "")
                .write("008_directive.sql", "-- +migrate Sideways\n")
                .write("009_unknown.sql", "-- +migrate Depends: 99\n")
                .write("010_hen.sql", "-- +migrate Depends: 11\n")
                .write("011_egg.sql", "-- +migrate Depends: 10\n")
                .write("012_open.sql", "SELECT 1;\nSELECT 'never\nclosed;");
        db.settings().setLocations(List.of("file:" + db.folder(), "file:" + db.home() + "/nowhere"));

        assertThat(db.findings())
                .extracting(Finding::code)
                .containsExactlyInAnyOrder(
                        BAD_LOCATION,
                        BAD_NAME,
                        DUPLICATE_VERSION,
                        CHANGED_FILE,
                        MISSING_FILE,
                        LATE_FILE,
                        BAD_DIRECTIVE,
                        BAD_DEPENDENCY,
                        BAD_DEPENDENCY,
                        MALFORMED_SQL);
        String report = db.failure();

        assertThat(report)
                .contains(
                        "because of 10 problems",
                        "001_a.sql has changed since it was applied",
                        Checksum.of("CREATE TABLE a (n);"),
                        Checksum.of("CREATE TABLE a (m);"),
                        "002_b.sql (version 2) is applied, but its file is missing",
                        "003_late.sql is late",
                        "007_one.sql",
                        "7_other.sql",
                        "The name of seed.sql gives no version",
                        "008_directive.sql is refused at line 1: the directive '-- +migrate Sideways' is unknown",
                        "009_unknown.sql depends on version 99, which is unknown",
                        "circular: 010_hen.sql -> 011_egg.sql -> 010_hen.sql",
                        "012_open.sql is refused at line 2: unterminated string",
                        "nowhere is not a folder that exists");
        assertThat(report.split("Action: ")).hasSize(11);
        assertThat(db.tables()).isEqualTo("a b");
        assertThat(db.migrator().plan().problems()).hasSize(10);
    }

    @OnDatabases(SQLITE)
    void aNewerDatabaseIsRefusedUnlessAllowed(TestDatabase db) {
        db.write("001_a.sql", "").write("002_b.sql", "").migrate();
        db.delete("002_b.sql");
        assertThat(db.failure()).contains("newer than the application: it has version 2", "up to 1", "allow-newer");

        db.settings().setAllowNewer(true);
        assertThat(db.migrate()).isEmpty();
        assertThat(db.migrator().plan().isDatabaseNewer()).isTrue();
    }

    @OnDatabases(SQLITE)
    void manyDeletedFilesAreOneProblemThatASnapshotCures(TestDatabase db) {
        for (int i = 1; i <= 8; i++) {
            db.write("00" + i + "_t.sql", "CREATE TABLE t" + i + " (n);");
        }
        db.migrate();
        for (int i = 1; i <= 7; i++) {
            db.delete("00" + i + "_t.sql");
        }

        assertThatFailure(db)
                .hasCodes(MISSING_FILE)
                .contains("7 applied migrations", "001_t.sql", "schema.sql", "-- +migrate Snapshot: 7")
                .doesNotContain("forget");
        assertThat(db.write("schema.sql", "-- +migrate Snapshot: 7\n").migrate())
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "%s",
                "-- To do.\n%s",
                "-- +migrate Up\n%s\n-- +migrate Down\n",
                "-- migrate:up\n%s\n-- migrate:down\n",
                "-- +goose Up\n-- +goose StatementBegin\n%s\n-- +goose StatementEnd\n-- +goose Down\n"
                        + "-- +goose StatementBegin\n-- +goose StatementEnd\n"
            })
    void aFileThatWasAppliedEmptyRunsOnceItIsForgotten(String template) {
        try (TestDatabase db = new TestDatabase(SQLITE)) {
            db.write("001_t.sql", template.formatted("")).migrate();
            db.write("001_t.sql", template.formatted("CREATE TABLE t (n);"));

            assertThat(db.failure())
                    .contains("it was empty then", RepairAction.FORGET.arguments(Version.of("1")))
                    .doesNotContain("accept-checksum", "out-of-order");
            db.repair(1, RepairAction.FORGET);
            db.migrate();

            assertThat(db.tables()).isEqualTo("t");
            db.write("001_t.sql", template.formatted("CREATE TABLE u (n);"));
            assertThatThrownBy(() -> db.repair(1, RepairAction.FORGET)).hasMessageContaining("a second time");
        }
    }

    @OnDatabases(SQLITE)
    void aFilledInFileBelowTheDatabasesVersionAlsoNeedsOutOfOrder(TestDatabase db) {
        db.write("001_a.sql", "").write("002_b.sql", "").migrate();

        assertThat(db.write("001_a.sql", "CREATE TABLE t (n);").failure())
                .contains("action=forget", "--migrations.out-of-order=true");
    }

    @OnDatabases(SQLITE)
    void outOfOrderAppliesALateFile(TestDatabase db) {
        db.write("001_a.sql", "").write("003_c.sql", "").migrate();
        db.settings().setOutOfOrder(true);

        db.write("002_b.sql", "").migrate();

        assertThat(db.history()).isEqualTo("1 3 2");
        assertThat(db.migrator().currentVersion()).contains(Version.of("3"));
    }

    @OnDatabases(SQLITE)
    void targetStopsThere(TestDatabase db) {
        db.write("001_a.sql", "").write("002_b.sql", "").write("003_c.sql", "");
        db.settings().setTarget("7");
        assertThat(db.failureCodes()).containsExactly(BAD_TARGET);

        db.settings().setTarget("002");
        assertThat(db.write("002_b.sql", "-- +migrate Depends: 3").failure()).contains("beyond migrations.target");
        assertThat(db.write("002_b.sql", "").migrate()).containsExactly("001_a.sql", "002_b.sql");
        assertThat(db.migrator().plan().heldBack())
                .extracting(PendingMigration::name)
                .containsExactly("c");

        db.settings().setTarget("latest");
        assertThat(db.migrate()).containsExactly("003_c.sql");
    }

    @OnDatabases(SQLITE)
    void coveredFilesMayGoUnlessTheDatabaseStillNeedsThem(TestDatabase db, CapturedOutput log) {
        db.settings().setTarget("1");
        chain(db).write("schema.sql", SNAPSHOT).migrate();
        db.settings().setTarget(null);
        db.delete("001_t.sql");
        db.delete("002_b.sql");
        assertThatFailure(db).hasCodes(DATABASE_TOO_OLD).contains("it is at version 1");

        db.write("schema.sql", SNAPSHOT.replace("003", "4"))
                .write("004_d.sql", "")
                .delete("003_c.sql");
        assertThat(db.write("002_b.sql", "").failureCodes())
                .as("with a hole on the way")
                .containsExactly(DATABASE_TOO_OLD);
        db.write("schema.sql", SNAPSHOT).write("003_c.sql", "").delete("004_d.sql");

        assertThat(db.write("002_b.sql", "ALTER TABLE t ADD b INT;").migrate()).hasSize(2);
        db.delete("002_b.sql");
        db.delete("003_c.sql");
        assertThat(db.write("004_x.sql", "").migrate()).containsExactly("004_x.sql");
        assertThat(log).doesNotContain("gap");
    }
}
