package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assumptions.assumeThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;

/** Pawl's own statements change nothing that a script or the application can see. */
class InvisibilityTest {

    @OnDatabases(MARIADB)
    void cachedPreparedStatementsDoNotChangeTheDatabase(TestDatabase db) {
        String other = db.name() + "_other";
        db.finallyExecute("DROP DATABASE IF EXISTS " + other);
        db.withUrlParameter("useServerPrepStmts=true&cachePrepStmts=true")
                .write("001_away.sql", "CREATE DATABASE " + other + "; USE " + other + "; CREATE TABLE away (n INT);")
                .write(
                        "002_home.sql",
                        "SET foreign_key_checks = 0; CREATE TABLE home (n INT); INSERT INTO home VALUES (1);")
                .migrate();

        assertThat(db.tables()).isEqualTo("home");
    }

    @OnDatabases(MARIADB)
    void countsAreThoseOfTheScriptsOwnLastStatement(TestDatabase db) {
        db.write("001_t.sql", """
                CREATE TABLE seen (id SERIAL, n INT); CREATE TABLE plain (n INT) ENGINE = MyISAM;
                CREATE PROCEDURE see(n INT) INSERT INTO seen (n) VALUES (n);
                INSERT INTO plain VALUES (1), (2); INSERT INTO seen (id, n) VALUES (NULL, 0), (NULL, ROW_COUNT());
                INSERT INTO plain VALUES (1), (2), (3); CALL see(ROW_COUNT());
                SELECT SQL_CALC_FOUND_ROWS * FROM plain LIMIT 1; INSERT INTO plain VALUES (FOUND_ROWS());
                DELETE FROM plain WHERE n < 3; CREATE TABLE made AS SELECT ROW_COUNT() AS n, 'ROW_COUNT()' AS s;
                """).migrate();

        assertThat(db.query("SELECT n FROM seen ORDER BY id")).isEqualTo("0 2 3");
        assertThat(db.query("SELECT (SELECT max(n) FROM plain), made.* FROM made"))
                .isEqualTo("5:4:ROW_COUNT()");
    }

    @OnDatabases(value = MARIADB, mariaDbOnly = true)
    void soTheyAreInABlockUntilItHasACountOfItsOwn(TestDatabase db) {
        db.write("001_t.sql", """
                CREATE TABLE seen (id SERIAL, n INT); CREATE TABLE t (n INT) ENGINE = MyISAM;
                INSERT INTO t VALUES (1), (2), (3);
                IF ROW_COUNT() = 0 THEN INSERT INTO seen (n) VALUES (0);
                ELSEIF ROW_COUNT() = 3 THEN INSERT INTO seen (n) VALUES (3), (3);
                  INSERT INTO seen (n) VALUES (ROW_COUNT());
                END IF;
                DELETE FROM t LIMIT 1;
                WHILE ROW_COUNT() > 0 DO DELETE FROM t LIMIT 1; END WHILE;
                INSERT INTO t VALUES (7), (7), (7), (7); GET DIAGNOSTICS @n = ROW_COUNT;
                INSERT INTO seen (n) VALUES (@n);
                """).migrate();

        assertThat(db.query("SELECT n FROM seen ORDER BY id")).isEqualTo("3 3 2 4");
        assertThat(db.query("SELECT DISTINCT n FROM t")).isEqualTo("7");
    }

    @OnDatabases(MARIADB)
    void anUnusedInsertIdDoesNotReachTheNextFile(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (id SERIAL); SET insert_id = 77;")
                .write("002_x.sql", "INSERT INTO t VALUES ();")
                .migrate();

        assertThat(db.query("SELECT id FROM t")).isEqualTo("1");
    }

    @OnDatabases(SQLITE)
    void soTheyAreOnSqliteAfterACommit(TestDatabase db) {
        db.write("001_t.sql", """
                CREATE TABLE t (n INT); INSERT INTO t VALUES (7), (8), (9);
                VACUUM; CREATE INDEX i ON t (n);
                INSERT INTO t VALUES (changes()); INSERT INTO t VALUES (changes());
                """).migrate();

        assertThat(db.query("SELECT n FROM t ORDER BY rowid")).isEqualTo("7 8 9 3 1");
    }

    @OnDatabases(MARIADB)
    void everyWriteToTheHistoryReachesTheBinaryLogAndNoneOfTheFilesOwn(TestDatabase db) {
        db.write("001_spy.sql", """
                CREATE TABLE spy (logged INT); CREATE TABLE t (logged INT);
                CREATE TRIGGER i AFTER INSERT ON schema_migrations FOR EACH ROW INSERT INTO spy VALUES (@@sql_log_bin);
                CREATE TRIGGER u AFTER UPDATE ON schema_migrations FOR EACH ROW INSERT INTO spy VALUES (@@sql_log_bin);
                CREATE PROCEDURE p() INSERT INTO t VALUES (@@sql_log_bin);
                """);
        String script = "SET sql_log_bin = 0; INSERT INTO t VALUES (@@sql_log_bin); CALL p();"
                + " BEGIN; CALL p(); COMMIT; INSERT INTO t VALUES (%s);";

        assertThat(db.write("002_x.sql", script.formatted("oops")).failure())
                .contains("half applied")
                .doesNotContain("doubt");
        db.write("002_x.sql", script.formatted("@@sql_log_bin")).migrate();

        assertThat(db.query("SELECT DISTINCT logged FROM spy")).isEqualTo("1");
        assertThat(db.query("SELECT logged FROM t")).isEqualTo("0 0 0 0");
    }

    @OnDatabases(MARIADB)
    void aVariableThatWasNullIsNullAgain(TestDatabase db) {
        db.write("001_x.sql", """
                CREATE TABLE stop (value VARCHAR(9));
                SET innodb_ft_user_stopword_table = CONCAT(DATABASE(), '/stop');
                """).migrate();

        assertThat(db.queryPool("SELECT @@innodb_ft_user_stopword_table IS NULL"))
                .isEqualTo("1");
    }

    /** On Oracle's MySQL such an account cannot list user variables, as if performance_schema were off. */
    @OnDatabases(MARIADB)
    void userVariablesDoNotLeakWhereTheServerWillNotListThem(TestDatabase db) {
        db.execute(
                "CREATE USER " + db.name(),
                "GRANT ALL ON " + db.name() + ".* TO " + db.name(),
                "CREATE TABLE t (n INT)",
                "CREATE TRIGGER g AFTER INSERT ON t FOR EACH ROW SET @byTrigger = 1");
        db.finallyExecute("DROP USER " + db.name());
        db.pool()
                .setJdbcUrl(
                        db.url().replaceFirst("user=\\w+", "user=" + db.name()).replaceFirst("&password=[^&]*", ""));
        db.settings().getBaseline().setVersion("0");

        db.write("001_x.sql", "INSERT INTO t VALUES (1); SET @`a b` = 2; CREATE TABLE u AS SELECT @byDdl := 3 AS n;")
                .migrate();

        assertThat(db.queryPool("SELECT COALESCE(@byTrigger, @`a b`, @byDdl) IS NULL"))
                .isEqualTo("1");
    }

    @OnDatabases(MARIADB)
    void aProcedureMaySetItsOwnIsolationOrRollBack(TestDatabase db) {
        db.write("001_x.sql", """
                CREATE TABLE t (n INT);
                CREATE PROCEDURE careful() BEGIN
                  SET TRANSACTION ISOLATION LEVEL SERIALIZABLE; START TRANSACTION; INSERT INTO t VALUES (2); COMMIT;
                END;
                CREATE PROCEDURE outer_one() CALL careful();
                CREATE PROCEDURE undo_it() ROLLBACK;
                """)
                .write(
                        "002_y.sql",
                        "INSERT INTO t VALUES (1); CALL outer_one(); INSERT INTO t VALUES (3); CALL undo_it();")
                .migrate();

        assertThat(db.query("SELECT n FROM t")).isEqualTo("1 2 3");
    }

    @OnDatabases(POSTGRESQL)
    void aTransactionTimeoutDoesNotLeak(TestDatabase db) {
        assumeThat(db.query("SELECT count(*) FROM pg_settings WHERE name = 'transaction_timeout'"))
                .isEqualTo("1");

        db.write("001_x.sql", "SET transaction_timeout = '1h';").migrate();

        assertThat(db.queryPool("SHOW transaction_timeout")).isEqualTo("0");
    }

    @OnDatabases(POSTGRESQL)
    void newDefaultsOfTheDatabaseReachLaterFilesAndStarts(TestDatabase db) {
        db.write("001_x.sql", """
                CREATE SCHEMA app;
                ALTER DATABASE # SET search_path = app; ALTER DATABASE # SET app.owner = 'shop';
                """.replace("#", db.name()))
                .write("002_y.sql", "CREATE TABLE same_start AS SELECT current_setting('app.owner') AS s;")
                .migrate();
        assertThat(db.queryPool("SELECT current_schema(), current_setting('app.owner')"))
                .isEqualTo("public:");

        db.write("003_z.sql", "CREATE TABLE next_start AS TABLE same_start;");
        assertThat(Migrator.builder(db.direct()).settings(db.settings()).build().migrate())
                .hasSize(1);

        assertThat(db.query("TABLE app.next_start")).isEqualTo("shop");
        assertThat(db.history()).isEqualTo("1 2 3");
    }

    @OnDatabases(POSTGRESQL)
    void theHistoryIsFoundAfterTheSearchPathIsReset(TestDatabase db) {
        db.execute("CREATE SCHEMA app", "ALTER DATABASE " + db.name() + " SET search_path = app");
        db.write("001_x.sql", "ALTER DATABASE " + db.name() + " RESET search_path;");
        Migrator migrator =
                Migrator.builder(db.direct()).settings(db.settings()).build();

        assertThat(migrator.migrate()).hasSize(1);
        assertThat(migrator.migrate()).isEmpty();
    }

    @OnDatabases(POSTGRESQL)
    void aTemporaryTableMayHaveTheNameOfAType(TestDatabase db) {
        db.write("001_x.sql", """
                CREATE TABLE t (n int UNIQUE DEFERRABLE);
                CREATE TEMP TABLE text (n int); CREATE TEMP TABLE name (n int);
                SET CONSTRAINTS t_n_key IMMEDIATE;
                CREATE INDEX CONCURRENTLY i ON t (n);
                """).migrate();

        assertThat(db.query("SELECT count(*) FROM pg_index WHERE indrelid = 't'::regclass"))
                .isEqualTo("2");
    }
}
