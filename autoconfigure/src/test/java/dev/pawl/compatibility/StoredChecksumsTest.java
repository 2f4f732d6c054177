package dev.pawl.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;

/**
 * The checksums that the first release stored for scripts with each vendor's lexical oddities. Databases hold these
 * values, so the code must change to fit this test and never the other way round.
 */
class StoredChecksumsTest {

    private static final String SQLITE = """
            # a comment of the shell; so is the next line
            -- it's; a comment
            CREATE TABLE [a; t] ("b"";" TEXT, `c;` BLOB, Mixed_Case$1 REAL /* not /* nested */);
            INSERT INTO [a; t] VALUES ('it''s  é\\', x'0aFF', -1.5e+3), ('${word}', NULL, .5);;
            CREATE TRIGGER g AFTER INSERT ON [a; t] BEGIN
              SELECT CASE WHEN 1<>2 THEN 'a'||'b' END; SELECT '{"a":1}'->>'a';
            END;
            PRAGMA user_version=3;
            """;

    private static final String POSTGRESQL = """
            \\restrict key
            /* a /* nested; */ comment */ CREATE TABLE "a"";" (s text, Mixed_Case$1 numeric); -- it's; a comment
            INSERT INTO "a"";" VALUES ('it''s  é\\', -1.5e+3), (E'\\';'
              '\\'', .5), ($$;'$$, 1), ($tag$ $$ -- kept $tag$, 2), (U&'\\0061', B'01'::int), ('${word}', 3);;
            CREATE FUNCTION f(int) RETURNS bool LANGUAGE sql AS $$ SELECT $1 > 0; /* kept */ $$;
            CREATE RULE r AS ON DELETE TO "a"";" DO (NOTIFY a; NOTIFY b);
            SELECT '{"a":1}'::jsonb ? 'a', (ARRAY[1,2])[1:2], 1 # 2, 1<>2;
            COPY "a"";" FROM stdin;
            it's; -- a row\t\\N
            \\.
            SET standard_conforming_strings = off;
            SELECT 'a\\';';
            \\unrestrict key
            """;

    private static final String MYSQL = """
            # it's; a comment
            CREATE TABLE `a``;` (s TEXT, Mixed_Case$1 DOUBLE) /*!50100 ENGINE=InnoDB */ \
            /*!999999 never */; -- so; is this
            INSERT INTO `a``;` VALUES ('it''s  é\\';', -1.5e+3), ("\\";", 1--1), \
            (_utf8mb4'${word}', NULL), (x'41', .5);;
            SELECT /*+ a hint */ 1<=>2, @a:=1, @@session.autocommit /* not /* nested */ \\G
            /*!40101 SET @b = ';' */;
            DELIMITER $$
            CREATE PROCEDURE p() BEGIN DO 1; /* inside */ DO 2; END$$
            DELIMITER ;
            CREATE PROCEDURE q() l: BEGIN IF 1 THEN DO 1; END IF; END l;
            SET sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES';
            SELECT 'a\\' AS "b;";
            """;

    private static final String MARIADB = """
            CREATE TABLE t (n INT) /*M!100100 COMMENT ';' */ /*!80000 for MySQL; passed over */;
            INSERT INTO t VALUES (\\N);
            BEGIN NOT ATOMIC DO 1; END;
            """;

    private static final String H2 = """
            // it's; a comment
            /* a /* nested; */ comment */ CREATE TABLE "a"";" (`s;` VARCHAR(20), Mixed_Case$1 REAL); -- so; is this
            INSERT INTO "a"";" VALUES ('it''s  é\\', -1.5e+3), ($$;' -- kept$$, .5), ('${word}', 1);;
            SET @a = 1;
            SELECT X'0aFF', U&'\\0061', 1<>2, 'a'||'b', '1'::INT, @a;
            """;

    @OnDatabases(Engine.SQLITE)
    void onSqlite(TestDatabase db) {
        assertStores(
                db,
                SQLITE,
                "4:8:624871d158eae784",
                "923733fcd7ac8807d36014ca12eaa455acb8210c4dce859c1c3d429b578fe468",
                "77016765152f4ad6330bd3b55cede925437d29d2a3396385004dc511ea733049");
    }

    @OnDatabases(Engine.POSTGRESQL)
    void onPostgreSql(TestDatabase db) {
        assertStores(
                db,
                POSTGRESQL,
                "8:12:bcf87d950d499df1",
                "ea45a36ce6c6458f7a4d4bf27a0c0fd912bf25ae81a5748388d17859bd2d12a7",
                "44df40e99225e34d16e6895f96442f1a67ec2688f981d16acb952444b6257da8");
    }

    @OnDatabases(Engine.MARIADB)
    void onMySqlAndMariaDb(TestDatabase db) {
        assertStores(
                db,
                MYSQL,
                "8:11:c78617bf9ce6c7e1",
                "7aba5c21310c2fd98a4ee174bebdc60810683e2a263af1feaa80d735cb96be5d",
                "f8fb4cda58c9717142c14c811ea14bcf4b9c028fd74596f13d71b88940ba2ef9");
    }

    @OnDatabases(value = Engine.MARIADB, mariaDbOnly = true)
    void onMariaDbAlone(TestDatabase db) {
        assertStores(
                db,
                MARIADB,
                "3:3:c6d892da59f2d2dc",
                "168d8a311d3584109a56122719c38ea5e42532925d0c13f51bb9bd5dcf3d7b24",
                "aeb4e91e75465ba4cfff2e32eedcd020ae9c0b85f158631e8aa7f49dcab816fe");
    }

    @OnDatabases(Engine.H2)
    void onH2(TestDatabase db) {
        assertStores(
                db,
                H2,
                "4:5:3d30919176047ed6",
                "a874a613b86a1a44db1107812a28a3c1f5c128acb5b776c38b7579d946acfe40",
                "e421f6df51ec534347096dc90088872f235f6d5254799fee8675a26e8586d270");
    }

    /** Runs the script once with a failure after it, for its progress, and once to its end. */
    private static void assertStores(TestDatabase db, String script, String progress, String file, String content) {
        db.settings().getPlaceholders().put("word", "value");
        db.write("001_oddities.sql", script + "COMMIT;\nSELECT * FROM missing;").failure();
        assertThat(db.query("SELECT statements_done, progress_line, progress_checksum FROM schema_migrations"))
                .isEqualTo(progress);

        db.empty();
        db.write("001_oddities.sql", "\uFEFF" + script.replace("\n", "\r\n")).migrate();
        assertThat(db.query("SELECT checksum, content_checksum FROM schema_migrations"))
                .isEqualTo(file + ":" + content);
    }
}
