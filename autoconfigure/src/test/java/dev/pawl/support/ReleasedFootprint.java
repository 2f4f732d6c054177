package dev.pawl.support;

import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.springframework.jdbc.core.JdbcTemplate;

/**
 * What the first release noted in the history before it ran a statement outside a transaction. Oids and a server's
 * wording differ from run to run, so a footprint that holds them is spelt out from the database's own answers.
 *
 * @param before the statements that make the database on which the statement runs
 * @param statement in which ${name} stands for a name that is new to the server
 * @param checksum the value of in_flight_checksum
 * @param effect a query that gives 1 once the statement has taken effect exactly once; null if no later start can tell
 */
public record ReleasedFootprint(
        Engine engine,
        List<String> before,
        String statement,
        String checksum,
        Function<TestDatabase, String> footprint,
        String effect) {

    private static final String TABLE = "CREATE TABLE t (n INT)";
    private static final String INDEX = "CREATE INDEX old ON t (n)";

    public static final List<ReleasedFootprint> ALL = List.of(
            new ReleasedFootprint(
                    SQLITE,
                    List.of(TABLE, "INSERT INTO t VALUES (zeroblob(99999))", "DROP TABLE t"),
                    "VACUUM",
                    "d54dda20e1b4a3e9",
                    db -> "repeatable",
                    "SELECT freelist_count = 0 FROM pragma_freelist_count"),
            new ReleasedFootprint(
                    POSTGRESQL,
                    List.of(TABLE, INDEX),
                    "CREATE INDEX CONCURRENTLY ON t (n)",
                    "d654e013afefd09e",
                    db -> db.query("SELECT 'create-index ' || 't'::regclass::oid || ' ' || 'old'::regclass::oid"),
                    "SELECT count(*) - 1 FROM pg_indexes WHERE tablename = 't'"),
            new ReleasedFootprint(
                    POSTGRESQL,
                    List.of(TABLE),
                    "CREATE INDEX CONCURRENTLY i ON t (n)",
                    "2bb6150125ac04a5",
                    db -> db.query("SELECT 'create-index ' || 't'::regclass::oid || ' '"),
                    "SELECT count(*) FROM pg_indexes WHERE tablename = 't'"),
            new ReleasedFootprint(
                    POSTGRESQL,
                    List.of(TABLE, INDEX),
                    "DROP INDEX CONCURRENTLY old",
                    "5682e4550c95b216",
                    db -> db.query("SELECT 'drop-index ' || 'old'::regclass::oid"),
                    "SELECT count(*) + 1 FROM pg_indexes WHERE tablename = 't'"),
            new ReleasedFootprint(
                    POSTGRESQL,
                    List.of(TABLE, INDEX, "CREATE TABLE last ()"),
                    "REINDEX INDEX CONCURRENTLY old",
                    "ad9bf168b09f291e",
                    db -> "reindex ",
                    "SELECT count(*) FROM pg_index WHERE indrelid = 't'::regclass AND indexrelid > 'last'::regclass"),
            new ReleasedFootprint(
                    POSTGRESQL,
                    List.of(TABLE + " PARTITION BY LIST (n)", "CREATE TABLE p PARTITION OF t FOR VALUES IN (1)"),
                    "ALTER TABLE t DETACH PARTITION p CONCURRENTLY",
                    "63ef0678835600be",
                    db -> db.query("SELECT 'detach ' || 'p'::regclass::oid"),
                    "SELECT count(*) + 1 FROM pg_inherits"),
            new ReleasedFootprint(
                    POSTGRESQL,
                    List.of(),
                    "CREATE DATABASE ${name}",
                    "68da9717a76c1a28",
                    db -> "named DATABASE false " + newName(db),
                    "SELECT count(*) FROM pg_database WHERE datname = '${name}'"),
            new ReleasedFootprint(
                    POSTGRESQL,
                    List.of(TABLE, "INSERT INTO t VALUES (1)"),
                    "VACUUM t",
                    "c14522c8a5041a4b",
                    db -> "repeatable",
                    "SELECT reltuples FROM pg_class WHERE relname = 't'"),
            new ReleasedFootprint(
                    POSTGRESQL,
                    List.of("CREATE PROCEDURE p() LANGUAGE plpgsql AS 'BEGIN COMMIT; END'"),
                    "CALL p()",
                    "c7f63b2ecb5e9273",
                    db -> "unknowable",
                    null),
            new ReleasedFootprint(
                    MARIADB,
                    List.of(),
                    "CREATE TABLE `a é` (n INT)",
                    "bdbc7c99582bb2f",
                    db -> header("CHANGED", db) + "\nTABLE " + db.name() + " a+%C3%A9 absent",
                    count("tables WHERE table_name = 'a é' AND table_schema")),
            new ReleasedFootprint(
                    MARIADB,
                    List.of("CREATE TABLE t (n INT AUTO_INCREMENT PRIMARY KEY) AUTO_INCREMENT=7"),
                    "ALTER TABLE t ADD INDEX (n)",
                    "f76c79369d1aa175",
                    db -> header("CHANGED", db) + shown("TABLE", "t", db),
                    count("statistics WHERE table_name = 't' AND non_unique = 1 AND table_schema")),
            new ReleasedFootprint(
                    MARIADB,
                    List.of("CREATE VIEW v AS SELECT 1 AS n"),
                    "ALTER VIEW v AS SELECT 1 AS m",
                    "1b1692761ea194d4",
                    db -> header("CHANGED", db) + "\nTABLE " + db.name() + " v "
                            + digest(db, "SELECT * FROM information_schema.views WHERE table_schema = DATABASE()"),
                    count("columns WHERE column_name = 'm' AND table_schema")),
            new ReleasedFootprint(
                    MARIADB,
                    List.of(TABLE),
                    "DROP TABLE IF EXISTS t, u",
                    "5145a59019147b9a",
                    db -> header("DROPPED", db) + shown("TABLE", "t", db) + "\nTABLE " + db.name() + " u absent",
                    "SELECT 1 - (" + count("tables WHERE table_name = 't' AND table_schema") + ")"),
            new ReleasedFootprint(
                    MARIADB,
                    List.of("CREATE PROCEDURE p() DO 1"),
                    "DROP PROCEDURE p",
                    "4248341a2b5e365c",
                    db -> header("DROPPED", db) + shown("PROCEDURE", "p", db),
                    "SELECT 1 - (" + count("routines WHERE routine_schema") + ")"),
            new ReleasedFootprint(
                    MARIADB,
                    List.of(TABLE),
                    "CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW DO 1",
                    "b9158b171951bbdb",
                    db -> header("CHANGED", db) + "\nTRIGGER " + db.name() + " g absent",
                    count("triggers WHERE trigger_schema")),
            new ReleasedFootprint(
                    MARIADB,
                    List.of(),
                    "CREATE DATABASE ${name}",
                    "68da9717a76c1a28",
                    db -> header("CHANGED", db) + "\nDATABASE " + newName(db) + " " + newName(db) + " absent",
                    "SELECT count(*) FROM information_schema.schemata WHERE schema_name = '${name}'"),
            new ReleasedFootprint(
                    MARIADB,
                    List.of(TABLE, "CREATE TABLE u (n INT)"),
                    "RENAME TABLE t TO v, u TO t, v TO u",
                    "6d95af94691e126c",
                    db -> header("SWAPPED", db) + shown("TABLE", "t", db) + "\nTABLE " + db.name() + " v absent"
                            + shown("TABLE", "u", db),
                    null),
            new ReleasedFootprint(
                    MARIADB,
                    List.of(TABLE, "INSERT INTO t VALUES (1)"),
                    "TRUNCATE t",
                    "b97310e2f28a2c0b",
                    db -> "repeatable",
                    "SELECT count(*) + 1 FROM t"),
            new ReleasedFootprint(
                    MARIADB, List.of(), "CREATE ROLE ${name}", "6b2b7af30ccd2ee", db -> "all-or-nothing", null),
            new ReleasedFootprint(
                    H2,
                    List.of(TABLE),
                    "CREATE INDEX ON t (n)",
                    "8a9995da063a4c02",
                    ReleasedFootprint::h2Definitions,
                    "SELECT count(*) FROM information_schema.indexes WHERE table_name = 'T'"),
            new ReleasedFootprint(
                    H2,
                    List.of(),
                    "EXECUTE IMMEDIATE 'CREATE TABLE t (n INT)'",
                    "571ccce1e9aea99d",
                    db -> "unknowable",
                    null));

    public static String newName(TestDatabase db) {
        return db.name() + "_new";
    }

    private static String count(String bySchema) {
        return "SELECT count(*) FROM information_schema." + bySchema + " = DATABASE()";
    }

    private static String header(String rule, TestDatabase db) {
        return rule + " " + sha256(db.queryPool("SELECT CONCAT(@@sql_mode, VERSION())"));
    }

    private static String shown(String kind, String name, TestDatabase db) {
        return "\n" + kind + " " + db.name() + " " + name + " " + digest(db, "SHOW CREATE " + kind + " " + name);
    }

    private static String digest(TestDatabase db, String query) {
        StringBuilder row = new StringBuilder();
        new JdbcTemplate(db.pool()).query(query, result -> {
            for (int i = 1; i <= result.getMetaData().getColumnCount(); i++) {
                row.append(i == 1 ? "" : ", ").append(result.getString(i) == null ? "" : result.getString(i));
            }
        });
        return sha256("[[" + row.toString().replace(" AUTO_INCREMENT=7", "") + "]]");
    }

    private static String h2Definitions(TestDatabase db) {
        return sha256(new JdbcTemplate(db.pool())
                .queryForList("SCRIPT NODATA NOPASSWORDS NOSETTINGS NOVERSION", String.class).stream()
                        .filter(command -> !command.startsWith("--"))
                        .map(command -> command.replaceAll(" SELECTIVITY \\d+", ""))
                        .sorted()
                        .collect(Collectors.joining()));
    }

    private static String sha256(String text) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    @Override
    public String toString() {
        return statement;
    }
}
