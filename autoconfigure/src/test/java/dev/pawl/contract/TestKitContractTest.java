package dev.pawl.contract;

import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.Testers.migratedFromFirst;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import dev.pawl.support.Testers;
import dev.pawl.testing.DatabaseUnderTest;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import org.junit.jupiter.api.extension.RegisterExtension;

class TestKitContractTest {

    private static final String COMMON = """
            CREATE TABLE status (id INT PRIMARY KEY, name VARCHAR(9));
            CREATE TABLE t (id INT NOT NULL PRIMARY KEY, kind INT DEFAULT 1, code INT, size INT%s);
            """;

    @RegisterExtension
    final Testers testers = new Testers();

    @OnDatabases
    void aSnapshotThatMatchesPassesAndEachDifferenceIsListed(TestDatabase db) {
        String rest = "CREATE INDEX by_code ON t (code); CREATE VIEW v AS SELECT id FROM t; INSERT INTO status"
                + " VALUES (1, 'sent');";
        db.write("001_t.sql", COMMON.formatted("") + rest)
                .write("002_more.sql", "ALTER TABLE t ADD more INT;")
                .write("003_later.sql", "oops")
                .write("after_migrate.sql", "SELECT * FROM later")
                .write("R__view.sql", "SELECT * FROM later");
        db.write(
                "schema.sql",
                "-- +migrate Snapshot: 2\n"
                        + COMMON.formatted(",\n  more   INT").toLowerCase(Locale.ROOT) + rest);
        testers.of(db).assertSnapshotMatchesChain();

        db.write("schema.sql", """
                -- +migrate Snapshot: 2
                CREATE TABLE status (id INT PRIMARY KEY, name VARCHAR(9)); INSERT INTO status VALUES (1, 'posted');
                CREATE TABLE t (id INT NOT NULL PRIMARY KEY, kind INT DEFAULT 2, code INT, size BIGINT,
                  CONSTRAINT positive CHECK (size > 0), CONSTRAINT known FOREIGN KEY (kind) REFERENCES status (id));
                CREATE UNIQUE INDEX by_code ON t (code); CREATE VIEW v AS SELECT code FROM t;
                CREATE TABLE extra (n INT);
                """ + trigger(db.engine()));

        String report = catchThrowableOfType(AssertionError.class, testers.of(db)::assertSnapshotMatchesChain)
                .getMessage()
                .toLowerCase(Locale.ROOT);

        assertThat(report)
                .contains(
                        "table extra: only in the snapshot",
                        "column t.more: only after the migrations",
                        "view v: ",
                        "by_code: ")
                .contains("row status 1: {name=posted} in the snapshot, but {name=sent} after the migrations")
                .containsPattern("column t.size: bigint.* but int")
                .containsPattern("column t.kind: .*default '?2.* but .*default '?1")
                .containsPattern("key t.*kind");
        // MySQL 8.0.15 reads checks and throws them away; H2's triggers are Java classes.
        assertThat(report.contains("check "))
                .isEqualTo(db.engine() != Engine.MYSQL
                        || !db.query("SELECT VERSION()").equals("8.0.15"));
        assertThat(report.contains("trigger ")).isEqualTo(db.engine() != H2);
    }

    private static String trigger(Engine engine) {
        return switch (engine) {
            case SQLITE -> "CREATE TRIGGER g AFTER UPDATE ON t BEGIN SELECT 1; END;";
            case POSTGRESQL ->
                "CREATE TRIGGER g BEFORE UPDATE ON t FOR EACH ROW EXECUTE FUNCTION"
                        + " suppress_redundant_updates_trigger();";
            case H2 -> "";
            default -> "CREATE TRIGGER g BEFORE UPDATE ON t FOR EACH ROW SET NEW.size = 1;";
        };
    }

    @OnDatabases
    void theChainMayStartFromAnOlderSchema(TestDatabase db) {
        db.write("../legacy.sql", "CREATE TABLE t (a INT);").write("001_b.sql", "ALTER TABLE t ADD b INT;");
        String legacy = "file:" + db.home() + "/legacy.sql";
        assertThatThrownBy(() -> testers.of(db).assertSnapshotMatchesChain(legacy, "0"))
                .hasMessageContaining("no snapshot");

        testers.of(db.write("schema.sql", "-- +migrate Snapshot: 1\nCREATE TABLE t (a INT, b INT);"))
                .assertSnapshotMatchesChain(legacy, "0");
    }

    @OnDatabases
    void lostRowsAreNamed(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT);")
                .write("002_grow.sql", "INSERT INTO t VALUES (2);")
                .write("003_shrink.sql", "DELETE FROM t WHERE n = 1;");
        DatabaseUnderTest database = testers.of(db).databaseAt("1");
        assertThatThrownBy(database::assertNoRowsLost).hasMessageContaining("no rows to lose");
        database.jdbc().sql("INSERT INTO t VALUES (1)").update();

        database.migrateTo("2");
        database.assertNoRowsLost();
        database.migrate();

        assertThatThrownBy(database::assertNoRowsLost)
                .isInstanceOf(AssertionError.class)
                .hasMessageFindingMatch("(?i)t had 2 row\\(s\\), and has 1");
        database.assertNoRowsLost("t");
    }

    @OnDatabases
    void rowsAreKnownByTheirKeysAndSomethingMustHaveRun(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (id INT PRIMARY KEY, n INT); INSERT INTO t VALUES (1, 0), (2, 0);")
                .write("002_harmless.sql", """
                        CREATE TABLE u (code INT, id DECIMAL(9, 2), PRIMARY KEY (code, id));
                        INSERT INTO u SELECT 5, id FROM t; DROP TABLE t; ALTER TABLE u RENAME TO t;
                        """)
                .write("003_swap.sql", "DELETE FROM t WHERE id = 1; INSERT INTO t VALUES (5, 3), (5, 4);");
        DatabaseUnderTest database = testers.of(db).databaseAt("1");

        database.migrateTo("2");
        database.assertNoRowsLost();
        database.migrate();
        assertThatThrownBy(database::assertNoRowsLost)
                .hasMessageFindingMatch("(?i)t had 2 row\\(s\\), and has 3, without code, id = \\(5, 1\\)$");

        database.migrate();
        assertThatThrownBy(database::assertNoRowsLost).hasMessageContaining("No migration was applied");
    }

    @OnDatabases({SQLITE, POSTGRESQL, MARIADB, H2})
    void aUniqueKeyWithoutNullsStandsInForThePrimaryKey(TestDatabase db) {
        db.write("001_t.sql", """
                CREATE TABLE t (code VARCHAR(9) NOT NULL UNIQUE); INSERT INTO t VALUES ('a'), ('b');
                CREATE TABLE u (code VARCHAR(9) UNIQUE, n INT NOT NULL); CREATE INDEX by_n ON u (n);
                INSERT INTO u VALUES (NULL, 1);
                """).write("002_x.sql", """
                DELETE FROM t WHERE code = 'a'; INSERT INTO t VALUES ('c'); UPDATE u SET code = 'x', n = 2;
                """);

        assertThatThrownBy(migratedFromFirst(db)::assertNoRowsLost)
                .hasMessageMatching("(?i).*\n +t had 2 row\\(s\\), and has 2, without code = a");
    }

    @OnDatabases({Engine.POSTGRESQL, Engine.MARIADB, H2})
    void rowsLostInAnotherManagedSchemaAreNamed(TestDatabase db) {
        String audit = db.name() + "_audit";
        if (db.engine().isMySqlFamily()) {
            db.finallyExecute("DROP DATABASE IF EXISTS " + audit);
        }
        db.settings().setOtherSchemas(List.of(audit));
        db.write(
                        "001_t.sql",
                        "CREATE TABLE %1$s.t (id INT PRIMARY KEY); INSERT INTO %1$s.t VALUES (7);".formatted(audit))
                .write("002_x.sql", "UPDATE " + audit + ".t SET id = 8;");
        DatabaseUnderTest database = testers.of(db).databaseAt("1");

        database.migrate();

        assertThatThrownBy(database::assertNoRowsLost).hasMessageFindingMatch("(?i)" + audit + ".t had .* id = 7");
        database.assertNoRowsLost(audit + ".t");
    }

    @OnDatabases
    void spacesInsideAStringAreADifference(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (s VARCHAR(9) DEFAULT 'a''s  b');")
                .write("schema.sql", "-- +migrate Snapshot: 1\nCREATE TABLE t (s VARCHAR(9) DEFAULT 'a''s b');");

        assertThatThrownBy(testers.of(db)::assertSnapshotMatchesChain).hasMessageContainingAll("s  b'", "s b'");
    }

    @OnDatabases({Engine.POSTGRESQL, Engine.MARIADB})
    void aRehearsalOnAServerPointsToPlan(TestDatabase db) {
        assertThatThrownBy(() -> db.migrator().rehearse(line -> {})).hasMessageContaining("migrations.mode=plan");
    }

    @OnDatabases
    void thePlanShowsStatementsAndAtomicityButNoValues(TestDatabase db) {
        db.settings().getPlaceholders().put("secret", "hunter2");
        db.write("001_t.sql", "CREATE TABLE t (s VARCHAR(9));")
                .write("002_data.sql", "BEGIN; INSERT INTO t VALUES ('${secret}'); COMMIT;")
                .write("003_split.sql", "DELETE FROM t; COMMIT; DELETE FROM t;");
        StringJoiner plan = new StringJoiner("\n");

        db.migrator().printPlan(plan::add);

        assertThat(plan.toString())
                .containsSubsequence(
                        "3 migration(s) would run",
                        "001_t.sql (" + (db.engine().hasTransactionalDdl() ? "" : "not ") + "atomic)",
                        "002_data.sql (atomic)",
                        "INSERT INTO t VALUES ('${secret}');",
                        "003_split.sql (not atomic)")
                .doesNotContain("hunter2");
        assertThatThrownBy(() -> db.query("SELECT * FROM schema_migrations"))
                .hasMessageFindingMatch("(?i)schema_migrations");
    }
}
