package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.pawl.internal.command.MigratorParts;
import dev.pawl.internal.dialect.Database;
import dev.pawl.migration.Kind;
import dev.pawl.migration.RepairAction;
import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.configuration.FluentConfiguration;
import org.flywaydb.core.api.migration.BaseJavaMigration;
import org.springframework.boot.test.system.CapturedOutput;

/** Real Flyway begins, and Pawl goes on. */
class FlywayTakeoverContractTest {

    private static FluentConfiguration flyway(TestDatabase db) {
        return Flyway.configure()
                .dataSource(db.direct())
                .locations("filesystem:" + db.folder())
                .placeholders(Map.of("column", "n"));
    }

    private static TestDatabase folder(TestDatabase db) {
        db.settings().getPlaceholders().put("column", "n");
        return db.write("V1__table.sql", "CREATE TABLE t (n INT);")
                .write("B1_1__baseline.sql", "CREATE TABLE t (n INT, m INT);")
                .write("V1.1__column.sql", "ALTER TABLE t ADD m INT;")
                .write("V002__rows.sql", "\uFEFFINSERT INTO t (${column}) VALUES (2); -- é\r\n\r\n")
                .write("V3__more.sql", "INSERT INTO t (n) VALUES (3); CREATE INDEX i ON t (n);")
                .write("R__some_view.sql", "DROP VIEW IF EXISTS v; CREATE VIEW v AS SELECT ${column} FROM t;")
                .write("R__count.sql", "INSERT INTO t (n) VALUES (0);");
    }

    private static String flywaysRows(TestDatabase db) {
        return db.query("SELECT * FROM "
                + (db.engine() == Engine.H2 ? "\"flyway_schema_history\"" : "flyway_schema_history") + " ORDER BY 1");
    }

    private static Map<String, String> schema(TestDatabase db) {
        Map<String, String> parts =
                MigratorParts.of(db.migrator()).connected(Database::readSchema).parts();
        parts.entrySet().removeIf(part -> part.toString().contains("flyway_schema_history"));
        return parts;
    }

    @OnDatabases
    void pawlFinishesWhatFlywayBeganAndGetsFlywaysOwnResult(TestDatabase db, CapturedOutput log) {
        flyway(folder(db)).target("2").load().migrate();
        String before = flywaysRows(db);
        String view = "DROP VIEW IF EXISTS v; CREATE VIEW v AS SELECT n, m FROM t;";

        assertThat(db.write("R__some_view.sql", view).migrate()).containsExactly("V3__more.sql", "R__some_view.sql");

        assertThat(db.migrate()).isEmpty();
        assertThat(flywaysRows(db)).isEqualTo(before);
        assertThat(log).contains("Adopted 4 row(s) from flyway_schema_history (Flyway), up to version 2");
        assertThat(db.migrator().plan().backups()).hasSize(db.engine() == SQLITE ? 1 : 0);
        try (TestDatabase theirs = new TestDatabase(db.engine())) {
            flyway(folder(theirs).write("R__some_view.sql", view)).load().migrate();
            assertThat(schema(db)).isNotEmpty().isEqualTo(schema(theirs));
            assertThat(db.query("SELECT n FROM v ORDER BY n")).isEqualTo(theirs.query("SELECT n FROM v ORDER BY n"));
        }
    }

    @OnDatabases
    void whatAnOldReleaseAppliesLaterIsNeverAppliedTwice(TestDatabase db) {
        flyway(folder(db)).target("2").load().migrate();
        db.settings().setTarget("2");
        db.migrate();
        flyway(db).load().migrate();
        db.settings().setTarget(null);

        assertThat(db.write("V4__last.sql", "").migrate()).containsExactly("V4__last.sql");
        assertThat(db.query("SELECT n FROM t ORDER BY n")).isEqualTo("0 2 3");
    }

    @OnDatabases({POSTGRESQL, MARIADB})
    void flywayWaitsWhilePawlAdopts(TestDatabase db) {
        flyway(folder(db)).target("2").load().migrate();
        List<Throwable> flywaysFailure = new ArrayList<>();

        db.builder()
                .backupHook(version -> {
                    CompletableFuture<?> other = CompletableFuture.runAsync(
                            () -> flyway(db).lockRetryCount(0).load().migrate());
                    // On PostgreSQL Flyway gives up; on MySQL it waits for ever, and is seen to.
                    String waiting = "SELECT id FROM information_schema.processlist WHERE db = DATABASE() AND state"
                            + " = 'User lock'";
                    await().until(() -> other.isDone()
                            || (db.engine().isMySqlFamily()
                                    && !db.query(waiting).isEmpty()));
                    if (db.engine().isMySqlFamily()) {
                        db.execute("KILL " + db.query(waiting));
                    }
                    flywaysFailure.add(catchThrowable(other::join));
                })
                .build()
                .migrate();

        assertThat(flywaysFailure).singleElement().asString().containsIgnoringCase("lock");
        assertThat(db.query("SELECT count(*) FROM t WHERE n = 3")).isEqualTo("1");
    }

    @OnDatabases(SQLITE)
    void javaRowsBaselinesAndDeletionsAreAdoptedWithTheirTimes(TestDatabase db) {
        db.execute("CREATE TABLE t (n INT, m INT)");
        folder(db).write("V2.5__withdrawn.sql", "");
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
        assertThat(db.write("V1__a.sql", "SELECT 'é';\n").failure())
                .contains("V1__a.sql has changed since Flyway applied it", "-1665099012", "1526126742");
        assertThat(db.history()).isEmpty();

        db.repair(1, RepairAction.ACCEPT_CHECKSUM);

        assertThat(db.migrate()).isEmpty();
        assertThat(db.history()).isEqualTo("1 2");
    }

    @OnDatabases(MARIADB)
    void aFailedRowIsRefusedWithTheRemedy(TestDatabase db) {
        assertThatThrownBy(flyway(db.write("V1__a.sql", "CREATE TABLE a (n INT); oops;"))
                        .load()::migrate)
                .hasMessageContaining("oops");

        assertThat(db.failure()).contains("V1__a.sql failed there", "Flyway's repair");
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
