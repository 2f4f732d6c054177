package dev.pawl;

import static dev.pawl.support.Engine.SQLITE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.model.Checksum;
import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.Processes;
import dev.pawl.support.TestDatabase;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** In each history, versions 1 and 2 of three are applied. */
class AdoptionContractTest {

    private static final String FIRST = "CREATE TABLE t (n INT);\n";
    private static final String TIME = "'2020-01-02 03:04:05'";

    private static final Map<String, String> SHAPES = new TreeMap<>(Map.of(
            "goose",
                    "goose_db_version (id INT, version_id BIGINT, is_applied BOOLEAN, tstamp TIMESTAMP)"
                            + "|(1, 0, true, @), (2, 1, true, @), (3, 2, true, @), (4, 3, true, @),"
                            + " (5, 3, false, @)",
            "sql-migrate", "gorp_migrations (id VARCHAR(99), applied_at TIMESTAMP)|('001_a.sql', @), ('002_b.sql', @)",
            "dbmate", "schema_migrations (version VARCHAR(99))|('001'), ('002')",
            "golang-migrate", "schema_migrations (version BIGINT, dirty BOOLEAN)|(2, false)",
            "Prisma",
                    "_prisma_migrations (migration_name TEXT, checksum TEXT, finished_at TIMESTAMP"
                            + " NULL, rolled_back_at TIMESTAMP NULL)"
                            + "|('001_a', '" + Checksum.of(FIRST) + "', @, NULL), ('002_b', '" + Checksum.of("")
                            + "', @, NULL), ('003_c', '', NULL, @)",
            "Diesel", "__diesel_schema_migrations (version VARCHAR(50), run_on TIMESTAMP)|('001', @), ('002', @)",
            "with checksums",
                    "schema_migrations (version INT, name TEXT, applied_at TIMESTAMP, checksum TEXT)"
                            + "|(1, 'a', @, '" + Checksum.of(FIRST).substring(0, 16) + "'), (2, 'b', @, '"
                            + Checksum.of("").substring(0, 16) + "')",
            "by version", "schema_migrations (version INT, applied_at TIMESTAMP)|(1, @), (2, @)",
            "by file name",
                    "schema_migrations (id INT, migration_name TEXT, applied_at TIMESTAMP)|(1,"
                            + " '001_a.sql', @), (2, '002_b.sql', @)"));

    /** Returns the table's name. */
    private static String create(TestDatabase db, String shape) {
        String[] parts = shape.replace("@", TIME).split("\\|");
        String table = parts[0].split(" ")[0];
        db.execute(
                "CREATE TABLE IF NOT EXISTS t (n INT)",
                "CREATE TABLE " + parts[0],
                "INSERT INTO " + table + " VALUES " + parts[1]);
        db.write("001_a.sql", FIRST).write("002_b.sql", "").write("003_c.sql", "INSERT INTO t VALUES (3);");
        db.settings().setTable("pawl_history");
        return table;
    }

    private static String sqlx(TestDatabase db, boolean success) throws NoSuchAlgorithmException {
        String hash = Checksum.hex(MessageDigest.getInstance("SHA-384").digest(FIRST.getBytes(UTF_8)));
        boolean postgres = db.engine() == Engine.POSTGRESQL;
        return "_sqlx_migrations (version BIGINT, description TEXT, installed_on TIMESTAMP, success BOOLEAN, checksum "
                + (postgres ? "BYTEA" : "VARBINARY(48)") + ")|(1, 'a', @, true, " + (postgres ? "'\\x" : "X'") + hash
                + "'), (2, 'b', @, " + success + ", NULL)";
    }

    @OnDatabases
    void eachShapeIsAdoptedWithItsTimesAndLeftUntouched(TestDatabase db) throws Exception {
        List<String> shapes = new ArrayList<>(SHAPES.values());
        shapes.add(sqlx(db, true));
        for (String shape : shapes) {
            String rows = "SELECT * FROM " + create(db, shape);
            String before = db.query(rows);

            assertThat(db.migrate()).as(shape).containsExactly("003_c.sql");

            assertThat(db.history()).isEqualTo("1 2 3");
            assertThat(db.query(rows)).isEqualTo(before);
            if (shape.contains("@")) {
                assertThat(db.migrator().history().get(0).appliedAt())
                        .as(shape)
                        .isBetween("2020-01-01T12:00:00Z", "2020-01-02T18:00:00Z");
            }
            db.empty();
        }
    }

    @OnDatabases(SQLITE)
    void aChangedFileIsRefusedWhereThereAreChecksums(TestDatabase db) throws Exception {
        for (String shape : List.of(SHAPES.get("Prisma"), SHAPES.get("with checksums"), sqlx(db, true))) {
            create(db, shape);
            assertThat(db.write("001_a.sql", FIRST + "-- edited").failure()).contains("001_a.sql has changed since");
            assertThat(db.write("001_a.sql", FIRST.replace("\n", "\r\n")).migrate())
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
                    create(db, shape);
                    assertThat(db.failure()).contains(remedy);
                    assertThat(db.history()).isEmpty();
                    db.empty();
                });
    }

    @OnDatabases(SQLITE)
    void ofSeveralCandidatesOneMustBeNamed(TestDatabase db) {
        create(db, SHAPES.get("goose"));
        create(db, SHAPES.get("Diesel"));
        assertThat(db.failure())
                .contains("several tools", "goose_db_version", "__diesel_schema_migrations", "migrations.adopt-from");

        db.execute("ALTER TABLE goose_db_version RENAME TO own_name");
        db.settings().setAdoptFrom("own_name");
        assertThat(db.migrate()).containsExactly("003_c.sql");
    }

    @OnDatabases(SQLITE)
    void aTableThatHasPawlsNameIsAdoptedOnceAnotherIsSet(TestDatabase db) {
        create(db, SHAPES.get("dbmate"));
        db.settings().setTable("schema_migrations");
        assertThat(db.failure()).contains("set migrations.table to another name");
        assertThat(db.query("SELECT count(*) FROM sqlite_master")).isEqualTo("2");

        db.settings().setTable("pawl_history");
        assertThat(db.migrate()).hasSize(1);
    }

    @OnDatabases(SQLITE)
    void laterChangesToTheOldTableAreNoticedBeforeAnythingIsApplied(TestDatabase db) {
        create(db, SHAPES.get("golang-migrate"));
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
        create(db, SHAPES.get("golang-migrate"));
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
}
