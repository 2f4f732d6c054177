package dev.pawl.support;

import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static org.assertj.core.api.Assertions.assertThat;

/** Disturbs all that a session can hold on each database. */
public final class SessionLeaks {

    private SessionLeaks() {}

    /** What the pool sets, what a script sets, and a query that shows all of it. */
    private record Fixture(String init, String disturb, String observe) {}

    private static Fixture fixture(TestDatabase db) {
        return switch (db.engine()) {
            case SQLITE -> new Fixture("PRAGMA recursive_triggers = ON", """
                    PRAGMA recursive_triggers = OFF; PRAGMA case_sensitive_like = ON; PRAGMA cache_size = -77;
                    PRAGMA foreign_keys = ON; PRAGMA legacy_alter_table(1); PRAGMA journal_mode = TRUNCATE;
                    PRAGMA locking_mode = EXCLUSIVE; PRAGMA temp_store = MEMORY;
                    ATTACH ':memory:' AS other; CREATE TEMP TABLE schema_migrations (n); CREATE VIEW temp.v AS SELECT 1;
                    PRAGMA query_only = ON;
                    """, """
                    SELECT recursive_triggers || ('a' LIKE 'A') || cache_size || foreign_keys || legacy_alter_table
                      || journal_mode || locking_mode || temp_store || (SELECT count(*) FROM temp.sqlite_master)
                      || (SELECT count(*) FROM pragma_database_list WHERE name = 'other')
                    FROM pragma_recursive_triggers, pragma_cache_size, pragma_foreign_keys, pragma_legacy_alter_table,
                      pragma_journal_mode, pragma_locking_mode, pragma_temp_store""");
            case POSTGRESQL ->
                new Fixture("SET work_mem = '7MB'; SET app.tenant = 'pool'; CREATE TEMP TABLE pools (n int)", """
                    CREATE OR REPLACE FUNCTION f() RETURNS void LANGUAGE plpgsql AS 'BEGIN SET app.hidden = 1; END';
                    SELECT f(), pg_advisory_lock(-5), pg_advisory_lock_shared(1, -2);
                    RESET ALL; SET work_mem = '9MB'; SET app.tenant = 'script'; SET lock_timeout = 5000;
                    SET TIME ZONE 'Asia/Tokyo';
                    CREATE TEMP TABLE schema_migrations (n serial); PREPARE p AS SELECT 1; LISTEN news;
                    DECLARE c CURSOR WITH HOLD FOR SELECT 1;
                    SET search_path = ''; SET default_transaction_read_only = on; SET ROLE pg_monitor;
                    """, """
                    SELECT concat_ws('|', current_setting('work_mem'), current_setting('app.tenant'), current_user,
                      nullif(current_setting('app.hidden', true), ''), current_setting('TimeZone'),
                      current_setting('search_path'), current_setting('default_transaction_read_only'),
                      (SELECT string_agg(relname, ',') FROM pg_class WHERE relnamespace = pg_my_temp_schema()),
                      (SELECT count(*) FROM pg_prepared_statements WHERE from_sql),
                      (SELECT count(*) FROM pg_listening_channels()),
                      (SELECT count(*) FROM pg_cursors WHERE is_holdable),
                      (SELECT count(*) FROM pg_locks WHERE pid = pg_backend_pid() AND classid::int IN (1, -1)))""");
            case H2 -> new Fixture("SET @tenant = 'pool'", """
                    CREATE SCHEMA IF NOT EXISTS other; CREATE LOCAL TEMPORARY TABLE scratch (n INT);
                    SET @tenant = 'script'; SET @more = 1; SET TIME ZONE '+09:00'; SET LOCK_TIMEOUT 77;
                    SET SCHEMA_SEARCH_PATH other; SET SCHEMA other;
                    """, """
                    SELECT CONCAT_WS('|', @tenant, @more, CURRENT_SCHEMA, LOCK_TIMEOUT(),
                      EXTRACT(TIMEZONE_HOUR FROM CAST(TIMESTAMP '2026-01-01 00:00:00' AS TIMESTAMP WITH TIME ZONE)),
                      (SELECT count(*) FROM information_schema.tables WHERE table_name = 'SCRATCH'))""");
            default -> new Fixture("SET @tenant = 'pool', time_zone = '+03:00', group_concat_max_len = 777", """
                    DROP PROCEDURE IF EXISTS p;
                    CREATE PROCEDURE p() BEGIN CREATE TEMPORARY TABLE inner_scratch (n INT); SET @hidden = 1; END;
                    CALL p(); CREATE TEMPORARY TABLE scratch (n INT); DO GET_LOCK('scripts', 0), LAST_INSERT_ID(9);
                    SET @tenant = 'script', time_zone = '-01:00', foreign_key_checks = 0, group_concat_max_len = 9;
                    SET NAMES latin1; SET sql_mode = 'ANSI', timestamp = 1000, sql_select_limit = 0;
                    USE information_schema; SET SESSION TRANSACTION ISOLATION LEVEL SERIALIZABLE, READ ONLY;
                    """, """
                    SELECT CONCAT_WS('|', @tenant, @hidden, @@time_zone, @@foreign_key_checks, @@group_concat_max_len,
                      @@sql_mode, @@character_set_connection, @@character_set_results, YEAR(NOW()) > 2000, DATABASE(),
                      IS_FREE_LOCK('scripts'), LAST_INSERT_ID(), @@lock_wait_timeout)""");
        };
    }

    public static void assertNothingLeaks(TestDatabase db) {
        Fixture fixture = fixture(db);
        db.pool().setConnectionInitSql(fixture.init);
        db.pool().setIsolateInternalQueries(true);
        String fresh = db.queryPool(fixture.observe);
        db.write("001_seen.sql", "CREATE TABLE seen (s TEXT);")
                .write("002_disturb.sql", fixture.disturb)
                .write("003_observe.sql", "INSERT INTO seen " + fixture.observe)
                .write("004_disturb_and_fail.sql", fixture.disturb + "SELECT * FROM missing;");

        assertThatFailure(db).inFiles("004_disturb_and_fail.sql").contains("missing", "at version 3");

        assertThat(db.queryPool("SELECT s FROM seen")).isEqualTo(fresh);
        assertThat(db.queryPool(fixture.observe)).isEqualTo(fresh);
    }
}
