package dev.pawl;

import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.pawl.support.Code;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import dev.pawl.support.WatchedDataSource;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import org.postgresql.PGConnection;
import org.postgresql.jdbc.AutoSave;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** Drivers as applications configure them. */
class DriversTest {

    private static final String INSERTS =
            "CREATE TABLE t (s text); INSERT INTO t VALUES ('a'); INSERT INTO t VALUES ('b');";

    @OnDatabases(POSTGRESQL)
    void everyQueryModeAndAutosaveWork(TestDatabase db) {
        for (String options : List.of(
                "preferQueryMode=simple",
                "preferQueryMode=extendedForPrepared",
                "autosave=always&cleanupSavepoints=true")) {
            db.write("001_t.sql", INSERTS + "SAVEPOINT s; DELETE FROM t; ROLLBACK TO s; ALTER TABLE t ADD n int;");
            Migrator.builder(new DriverManagerDataSource(db.url() + "&" + options))
                    .settings(db.settings())
                    .build()
                    .migrate();

            assertThat(db.query("SELECT s FROM t")).as(options).isEqualTo("a b");
            db.empty();
        }
    }

    @OnDatabases(POSTGRESQL)
    void autosaveStillServesAJavaMigrationAndThePool(TestDatabase db) throws SQLException {
        db.withUrlParameter("autosave=always&cleanupSavepoints=true").write("001_t.sql", INSERTS);

        Code.migration("2", context -> {
                    assertThatThrownBy(() -> context.jdbc()
                                    .sql("ALTER TABLE nowhere ADD n int")
                                    .update())
                            .hasMessageContaining("nowhere");
                    context.jdbc().sql("ALTER TABLE t ADD n int DEFAULT 1").update();
                })
                .applyTo(db);

        assertThat(db.query("SELECT sum(n) FROM t")).isEqualTo("2");
        try (Connection connection = db.pool().getConnection()) {
            assertThat(connection.unwrap(PGConnection.class).getAutosave()).isEqualTo(AutoSave.ALWAYS);
        }
    }

    @OnDatabases(POSTGRESQL)
    void aDriverWithoutTheInternalApiIsServedByPlainJdbc(TestDatabase db) {
        WatchedDataSource otherDriver = new WatchedDataSource(db.direct()).watchedBy((connection, method, call) -> {
            if (StackWalker.getInstance()
                    .walk(frames ->
                            frames.anyMatch(frame -> frame.getClassName().endsWith(".Pipeline")))) {
                throw new NoSuchMethodError("getQueryExecutor");
            }
            return call.call();
        });
        db.write(
                "001_t.sql",
                INSERTS
                        + "CREATE OPERATOR ?? (FUNCTION = textcat, LEFTARG = text, RIGHTARG = text);"
                        + " UPDATE t SET s = s ?? '??';");

        Migrator.builder(otherDriver).settings(db.settings()).build().migrate();

        assertThat(db.query("SELECT s FROM t")).isEqualTo("a?? b??");
        assertThat(otherDriver.statements()).contains("INSERT INTO t VALUES ('b')");
    }

    @OnDatabases(MARIADB)
    void aConnectionThatWouldGarbleALetterIsRefusedBeforehand(TestDatabase db) {
        db.pool()
                .setJdbcUrl(db.url().replace("jdbc:mariadb:", "jdbc:mysql:").replace("=disable", "=DISABLED")
                        + "&characterEncoding=latin1");
        db.write(
                        "001_t.sql",
                        "CREATE TABLE t (s TEXT) CHARSET utf8mb4; SET NAMES utf8mb4;"
                                + " INSERT INTO t /* Łódź */ VALUES ('é');")
                .write("002_x.sql", "\nINSERT INTO t VALUES ('Łódź');");

        assertThat(db.failure()).contains("002_x.sql is refused at line 2", "latin1", "characterEncoding");
        assertThat(db.tables()).isEmpty();
        db.delete("002_x.sql");
        db.migrate();
        assertThat(db.query("SELECT s FROM t")).isEqualTo("é");
    }

    @OnDatabases(MARIADB)
    void anErrorOfTheDriversStrictModeSaysSo(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (s CHAR(1)); INSERT INTO t VALUES ('long');");
        assertThat(db.failure()).contains("too long").doesNotContain("strict mode");

        String servers = db.query("SELECT @@GLOBAL.sql_mode");
        db.execute("SET GLOBAL sql_mode = ''");
        try {
            assumeTrue(
                    new JdbcTemplate(db.direct()).queryForObject("SELECT @@sql_mode LIKE '%STRICT%'", Boolean.class),
                    "older drivers leave the mode alone");
            Migrator onLenientServer =
                    Migrator.builder(db.direct()).settings(db.settings()).build();
            assertThatThrownBy(onLenientServer::migrate).hasMessageContainingAll("too long", "STRICT_TRANS_TABLES");
            db.write(
                    "001_t.sql",
                    "CREATE TABLE t (s CHAR(1)); SET sql_mode = @@GLOBAL.sql_mode; INSERT INTO t VALUES ('long');");
            onLenientServer.migrate();
        } finally {
            db.execute("SET GLOBAL sql_mode = '" + servers + "'");
        }
        assertThat(db.query("SELECT s FROM t")).isEqualTo("l");
    }

    @OnDatabases
    void aCharacterThatOnlyLooksRightIsNamed(TestDatabase db) {
        assertThat(db.write("001_x.sql", "CREATE TABLE t (s VARCHAR(9));\nINSERT INTO t VALUES ('\u00A0'),\n(‘a b’);")
                        .failure())
                .contains("Line 3 has U+2018, a typographic quote");
        if (db.engine() != H2) {
            db.empty();
            assertThat(db.write("001_x.sql", "CREATE\u00A0TABLE t (n INT);").failure())
                    .contains("Line 1 has U+00A0, a no-break space");
        }
    }

    @OnDatabases(H2)
    void h2KeepsAHistoryInEachCompatibilityMode(TestDatabase db) {
        db.write("1.sql", "CREATE TABLE t (n INT); INSERT INTO t VALUES (1);")
                .write("R__a.sql", "UPDATE t SET n = n + 1;")
                .write("R__b.sql", "UPDATE t SET n = n + 1;");
        for (String mode : "Oracle MSSQLServer Derby DB2 HSQLDB PostgreSQL MySQL MariaDB STRICT LEGACY".split(" ")) {
            SingleConnectionDataSource memory = new SingleConnectionDataSource("jdbc:h2:mem:;MODE=" + mode, true);
            Migrator migrator = Migrator.builder(memory).settings(db.settings()).build();

            assertThat(migrator.migrate()).as(mode).hasSize(3);
            assertThat(migrator.migrate()).as(mode).isEmpty();
            assertThat(TestDatabase.query(memory, "SELECT n FROM t")).isEqualTo("3");
            memory.destroy();
        }
    }
}
