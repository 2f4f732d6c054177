package dev.pawl;

import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.springframework.boot.test.system.CapturedOutput;

/** What each database's own client runs, beyond the cases. */
class DialectsTest {

    @OnDatabases(SQLITE)
    void sqliteQuotesAndKeywordsAsNames(TestDatabase db) {
        db.write("001_x.sql", """
                CREATE TABLE [a;b] ("c;""d", `e;``f`, begin, end, trigger);
                CREATE TEMP TRIGGER "end" AFTER INSERT ON [a;b] BEGIN UPDATE [a;b] SET end = 'x;' || begin;
                  SELECT end FROM [a;b] end; END;
                INSERT INTO [a;b] (begin) VALUES ('it''s \\');
                """).migrate();

        assertThat(db.query("SELECT end FROM [a;b]")).isEqualTo("x;it's \\");
    }

    @OnDatabases(SQLITE)
    void theSqliteDriverDoesNotRunItsOwnCommands(TestDatabase db) {
        Path target = db.home().resolve("copy.db");

        assertThat(db.write("001_x.sql", "backup to " + target).failure()).contains("near \"backup\": syntax error");
        assertThat(target).doesNotExist();
    }

    @OnDatabases(SQLITE)
    void pragmasThatNeedAnEmptyDatabaseWork(TestDatabase db) {
        db.write(
                        "001_x.sql",
                        "PRAGMA page_size = 8192; PRAGMA auto_vacuum = FULL; PRAGMA user_version = 7;"
                                + " CREATE TABLE t (n);")
                .migrate();

        assertThat(db.query("SELECT * FROM pragma_page_size, pragma_auto_vacuum, pragma_user_version"))
                .isEqualTo("8192:1:7");
    }

    @OnDatabases({SQLITE, POSTGRESQL, MARIADB})
    void clientCommandsAreRefusedByNameAndLine(TestDatabase db) {
        String command = db.engine() == SQLITE ? ".read" : db.engine() == POSTGRESQL ? "\\include" : "source";

        assertThat(db.write("001_x.sql", "CREATE TABLE t (n INT);\n" + command + " other.sql\n")
                        .failure())
                .contains("line 2: " + command + " is a command of");
        assertThat(db.tables()).isEmpty();
    }

    @OnDatabases(POSTGRESQL)
    void postgresStatementsReachTheServerAsWritten(TestDatabase db) {
        db.write("001_x.sql", """
                CREATE TABLE t (s text); CREATE TABLE log (n int);
                CREATE RULE logged AS ON INSERT TO t DO ALSO (INSERT INTO log VALUES (1); INSERT INTO log VALUES (2));
                CREATE OPERATOR ?? (FUNCTION = textcat, LEFTARG = text, RIGHTARG = text);
                INSERT INTO t SELECT ('{"a": 1}'::jsonb ? 'a' AND '{"a": 1}'::jsonb ?| '{a}')::text ?? '{fn now()}';
                /* outer /* inner; */ still; */ INSERT INTO t VALUES (E'a\\';'
                  'b\\';');
                CREATE FUNCTION nothing() RETURNS void LANGUAGE sql BEGIN /* empty */ ATOMIC END;
                CREATE FUNCTION one() RETURNS int LANGUAGE sql BEGIN /* ; */ ATOMIC SELECT 2; SELECT 1 AS end; END;
                SET client_encoding = 'LATIN1';
                SET standard_conforming_strings = off;
                INSERT INTO t VALUES ('é\\';' || one());
                COPY t TO STDOUT;
                """).migrate();

        assertThat(db.query("SELECT s FROM t")).isEqualTo("true{fn now()} a';b'; é';1");
        assertThat(db.query("SELECT count(*) FROM log")).isEqualTo("6");
    }

    @OnDatabases(POSTGRESQL)
    void postgresErrorsNameTheLineThatTheServerPointsAt(TestDatabase db) {
        assertThat(db.write("001_x.sql", "\nCREATE TABLE t (\n  a int,\n  b nosuchtype\n);")
                        .failure())
                .contains("failed at line 4: type \"nosuchtype\" does not exist", "4 |   b nosuchtype");
        assertThat(db.write("001_x.sql", "CREATE TABLE t (n int);\nCOPY t FROM stdin;\n1\nx\n\\.\n")
                        .failure())
                .contains("failed at line 4: invalid input syntax", "It was rolled back");
    }

    @OnDatabases
    void anErrorAmongManyInsertsNamesItsOwnLine(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT PRIMARY KEY, s VARCHAR(9));");
        String before = IntStream.rangeClosed(1, 1500)
                .mapToObj(n -> "INSERT INTO t VALUES (" + n + ", '🌲') -- row\n;")
                .collect(Collectors.joining());

        for (String wrong : List.of("(7, 'again')", "(0 0)", "(nosuch, '')")) {
            assertThat(db.write(
                                    "002_x.sql",
                                    before + "INSERT INTO t VALUES " + wrong + ";\nINSERT INTO t VALUES (-1, '');")
                            .failure())
                    .contains("failed at line 1501", "1501 | INSERT INTO t VALUES " + wrong, "It was rolled back");
        }
        assertThat(db.write("002_x.sql", before).migrate()).hasSize(1);
        assertThat(db.query("SELECT count(*) FROM t")).isEqualTo("1500");
    }

    @OnDatabases(POSTGRESQL)
    void whatPostgresCannotRunFaithfullyIsRefusedBeforehand(TestDatabase db) {
        db.write("001_x.sql", "SET DateStyle = 'German';")
                .write("002_y.sql", "SELECT pg_advisory_unlock_all();")
                .write("003_z.sql", "BEGIN; PREPARE TRANSACTION 'x';");

        assertThat(db.failure()).contains("ISO style", "release the migration lock", "prepared transaction");
    }

    @OnDatabases({POSTGRESQL, MARIADB})
    void noticesAndWarningsReachTheLog(TestDatabase db, CapturedOutput log) {
        db.write("001_x.sql", "\nDROP TABLE IF EXISTS never_there;").migrate();

        assertThat(log).containsPattern("Line 2: .*never_there");
    }

    @OnDatabases(MARIADB)
    void mysqlCompoundBodiesWithKeywordsAsNames(TestDatabase db) {
        db.write("001_x.sql", """
                CREATE TABLE span (begin INT, end INT, `if` INT);
                CREATE DEFINER = CURRENT_USER FUNCTION f(end INT) RETURNS VARCHAR(9) CHARSET utf8mb4 DETERMINISTIC
                BEGIN
                  DECLARE EXIT HANDLER FOR NOT FOUND, SQLSTATE VALUE '23000', 1146 BEGIN RETURN 'none'; END;
                  IF CASE WHEN end > 0 THEN end ELSE 0 END > 1 THEN RETURN IF(end, 'big', '');
                  ELSEIF end THEN RETURN 'one'; END IF;
                  RETURN CASE end WHEN 0 THEN 'zero' END;
                END;
                CREATE FUNCTION g() RETURNS INT DETERMINISTIC RETURN CASE WHEN 1 THEN IF(1, 5, 0) END;
                CREATE PROCEDURE p() COMMENT 'begin' SQL SECURITY INVOKER INSERT INTO span (begin, end) VALUES (1, g());
                CREATE PROCEDURE q() outer_block: BEGIN
                  REPEAT BEGIN UPDATE span SET end = end + begin; END; UNTIL 1 END REPEAT; END outer_block;
                CREATE EVENT e ON SCHEDULE EVERY 1 DAY DISABLE DO BEGIN DO 1; DO 2; END;
                CALL p(); CALL q()\\G
                DELIMITER $$
                DROP PROCEDURE p; CREATE PROCEDURE p() BEGIN DO 1; END; $$
                DELIMITER ;
                --no space, but at the start of a statement
                USE information_schema
                SELECT 1;
                """).migrate();

        assertThat(db.query("SELECT f(2), f(1), f(0), end FROM span")).isEqualTo("big:one:zero:6");
    }

    @OnDatabases(value = MARIADB, mariaDbOnly = true)
    void mariaDbBlocksOutsideRoutines(TestDatabase db) {
        db.write("001_x.sql", """
                CREATE TABLE t (n INT);
                BEGIN NOT ATOMIC FOR i IN 1..2 DO INSERT INTO t VALUES (i); END FOR; END;
                IF 1 THEN INSERT INTO t VALUES (3); END IF;
                /*M!100000 INSERT INTO t VALUES (4) */; /*!80000 INSERT INTO t VALUES (99) */;
                SET STATEMENT max_statement_time = 60 FOR ALTER TABLE t ADD m INT;
                """).migrate();

        assertThat(db.query("SELECT n FROM t")).isEqualTo("1 2 3 4");
    }

    @OnDatabases(MARIADB)
    void sqlModeComesFromTheServerAndMayChangeInTheFile(TestDatabase db, CapturedOutput log) {
        db.pool().setConnectionInitSql("SET sql_mode = 'NO_BACKSLASH_ESCAPES'");
        db.write("001_x.sql", """
                CREATE TABLE t (s VARCHAR(9));
                INSERT INTO t VALUES ('a\\');
                SET @saved = @@sql_mode, sql_mode = '';
                INSERT INTO t VALUES ('b\\';');
                SET sql_mode = @saved;
                INSERT INTO t VALUES ('c\\');
                """).write("002_computed.sql", """
                SET SESSION sql_mode = (SELECT REPLACE(@@sql_mode, 'NO_BACKSLASH_ESCAPES', 'ANSI_QUOTES'));
                INSERT INTO "t" VALUES ('d\\';');
                """).migrate();

        assertThat(db.query("SELECT s FROM t")).isEqualTo("a\\ b'; c\\ d';");
        assertThat(log)
                .contains("002_computed.sql computes how it is to be read")
                .doesNotContain("001_x.sql computes");
    }

    @OnDatabases(MARIADB)
    void aDumpInAnotherEncodingKeepsItsLetters(TestDatabase db) {
        db.settings().setEncoding(ISO_8859_1);
        db.write(
                        "001_x.sql",
                        "/*!40101 SET NAMES latin1 */; CREATE TABLE t (s TEXT); INSERT INTO t VALUES ('é');"
                                .getBytes(ISO_8859_1))
                .migrate();

        assertThat(db.queryPool("SELECT s, '🌲' FROM t")).isEqualTo("é:🌲");
    }

    @OnDatabases(MARIADB)
    void aLetterThatTheScriptsOwnCharacterSetLacksIsRefused(TestDatabase db) {
        db.write("001_t.sql", "SET NAMES latin1; CREATE TABLE t (b BLOB) COMMENT '日本';");
        for (String narrowing : List.of("NAMES utf8", "NAMES latin1", "collation_connection = latin1_bin")) {
            assertThat(db.write("002_x.sql", "SET " + narrowing + ";\nINSERT INTO t VALUES ('🌲');")
                            .failure())
                    .contains("at line 2", "would garble", "SET NAMES utf8mb4", "It was rolled back");
        }
        db.write("002_x.sql", """
                SET NAMES utf8; INSERT INTO t VALUES (_binary '🌲');
                SET NAMES utf8mb4; INSERT INTO t VALUES ('🌲');
                """).migrate();

        assertThat(db.query("SELECT hex(b) FROM t")).isEqualTo("F09F8CB2 F09F8CB2");
    }
}
