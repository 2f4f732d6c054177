package dev.pawl.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.pawl.internal.model.Checksum;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Map;
import java.util.TreeMap;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.configuration.FluentConfiguration;

/** Other tools' histories. In each of the shapes, versions 1 and 2 of three are applied. */
public final class ForeignHistories {

    public static final String FIRST_SCRIPT = "CREATE TABLE t (n INT);\n";
    public static final String TIME = "'2020-01-02 03:04:05'";

    public static final Map<String, String> SHAPES = new TreeMap<>(Map.of(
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
                            + "|('001_a', '" + Checksum.of(FIRST_SCRIPT) + "', @, NULL), ('002_b', '" + Checksum.of("")
                            + "', @, NULL), ('003_c', '', NULL, @)",
            "Diesel", "__diesel_schema_migrations (version VARCHAR(50), run_on TIMESTAMP)|('001', @), ('002', @)",
            "with checksums",
                    "schema_migrations (version INT, name TEXT, applied_at TIMESTAMP, checksum TEXT)"
                            + "|(1, 'a', @, '" + Checksum.of(FIRST_SCRIPT).substring(0, 16) + "'), (2, 'b', @, '"
                            + Checksum.of("").substring(0, 16) + "')",
            "by version", "schema_migrations (version INT, applied_at TIMESTAMP)|(1, @), (2, @)",
            "by file name",
                    "schema_migrations (id INT, migration_name TEXT, applied_at TIMESTAMP)|(1,"
                            + " '001_a.sql', @), (2, '002_b.sql', @)"));

    private ForeignHistories() {}

    /** Returns the table's name. */
    public static String createHistory(TestDatabase db, String shape) {
        String[] parts = shape.replace("@", TIME).split("\\|");
        String table = parts[0].split(" ")[0];
        db.execute(
                "CREATE TABLE IF NOT EXISTS t (n INT)",
                "CREATE TABLE " + parts[0],
                "INSERT INTO " + table + " VALUES " + parts[1]);
        db.write("001_a.sql", FIRST_SCRIPT).write("002_b.sql", "").write("003_c.sql", "INSERT INTO t VALUES (3);");
        db.settings().setTable("pawl_history");
        return table;
    }

    public static String sqlx(TestDatabase db, boolean success) throws NoSuchAlgorithmException {
        String hash = Checksum.hex(MessageDigest.getInstance("SHA-384").digest(FIRST_SCRIPT.getBytes(UTF_8)));
        boolean postgres = db.engine() == Engine.POSTGRESQL;
        return "_sqlx_migrations (version BIGINT, description TEXT, installed_on TIMESTAMP, success BOOLEAN, checksum "
                + (postgres ? "BYTEA" : "VARBINARY(48)") + ")|(1, 'a', @, true, " + (postgres ? "'\\x" : "X'") + hash
                + "'), (2, 'b', @, " + success + ", NULL)";
    }

    public static FluentConfiguration flyway(TestDatabase db) {
        return Flyway.configure()
                .dataSource(db.direct())
                .locations("filesystem:" + db.folder())
                .placeholders(Map.of("column", "n"));
    }

    public static TestDatabase flywaysFiles(TestDatabase db) {
        db.settings().getPlaceholders().put("column", "n");
        return db.write("V1__table.sql", "CREATE TABLE t (n INT);")
                .write("B1_1__baseline.sql", "CREATE TABLE t (n INT, m INT);")
                .write("V1.1__column.sql", "ALTER TABLE t ADD m INT;")
                .write("V002__rows.sql", "\uFEFFINSERT INTO t (${column}) VALUES (2); -- é\r\n\r\n")
                .write("V3__more.sql", "INSERT INTO t (n) VALUES (3); CREATE INDEX i ON t (n);")
                .write("R__some_view.sql", "DROP VIEW IF EXISTS v; CREATE VIEW v AS SELECT ${column} FROM t;")
                .write("R__count.sql", "INSERT INTO t (n) VALUES (0);");
    }
}
