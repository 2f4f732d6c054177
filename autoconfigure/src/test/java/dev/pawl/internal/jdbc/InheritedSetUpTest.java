package dev.pawl.internal.jdbc;

import static dev.pawl.support.Accounts.migrateOutsideThePool;
import static dev.pawl.support.Accounts.withApplicationAccount;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import org.springframework.jdbc.core.JdbcTemplate;

/** What a connection for migrating takes from the pool must not get in the way of the migrations that set it up. */
class InheritedSetUpTest {

    @OnDatabases(POSTGRESQL)
    void thePoolGetsTheDefaultsThatTheMigrationsSet(TestDatabase db) {
        db.write("001_t.sql", """
                CREATE SCHEMA shop AUTHORIZATION %1$s; CREATE TABLE shop.t AS SELECT 7 n;
                GRANT ALL ON shop.t TO %1$s; ALTER ROLE %1$s SET search_path = shop;
                """.formatted(withApplicationAccount(db))).migrate();

        assertThat(db.queryPool("SELECT n FROM t")).isEqualTo("7");
    }

    @OnDatabases(MARIADB)
    void thePoolGetsTheGrantsThatTheMigrationsMake(TestDatabase db) {
        String onAll = " ON " + db.name() + ".* TO " + withApplicationAccount(db);
        db.execute("GRANT SELECT" + onAll);

        db.write("001_t.sql", "CREATE TABLE t (n INT); GRANT INSERT" + onAll).migrate();

        assertThat(new JdbcTemplate(db.pool()).update("INSERT INTO t VALUES (1)"))
                .isOne();
    }

    @OnDatabases(MARIADB)
    void aBlankAccountBesideAUrlMeansThePools(TestDatabase db) {
        String app = withApplicationAccount(db);
        db.execute("GRANT ALL ON " + db.name() + ".* TO " + app);
        String url = db.pool().getJdbcUrl();
        db.settings().setUrl(url + (url.contains("?") ? "&" : "?") + "connectTimeout=5000");
        db.settings().setUsername("");
        db.settings().setPassword("");

        db.write("001_t.sql", "CREATE TABLE t AS SELECT CURRENT_USER() who;").migrate();

        assertThat(db.query("SELECT who FROM t")).startsWith(app);
    }

    @OnDatabases(POSTGRESQL)
    void aFailureNamesWhatTheSessionInheritedButNoValue(TestDatabase db) {
        db.pool().setConnectionInitSql("SET my.divisor = 0");
        db.pool().addDataSourceProperty("socketTimeout", "4711");
        db.write("001_t.sql", "SELECT 1 / current_setting('my.divisor')::int;");
        assertThat(db.failure()).contains("division by zero").doesNotContain("inherited");

        migrateOutsideThePool(db);
        assertThat(db.failure())
                .contains("division by zero", "inherited the pool's init SQL and driver properties (socketTimeout)")
                .doesNotContain("4711", "SET my");

        db.write("001_t.sql", "SELECT pg_terminate_backend(pg_backend_pid());");
        assertThat(db.failure()).contains("connection was lost", "inherited");

        db.write("001_t.sql", "SELECT 'open;");
        assertThat(db.failure()).doesNotContain("inherited");
    }

    @OnDatabases(POSTGRESQL)
    void hikarisUrlMayBeAPropertyOfADriversDataSource(TestDatabase db) {
        db.execute("CREATE SCHEMA shop");
        db.pool().setJdbcUrl(null);
        db.pool().setDataSourceClassName("org.postgresql.ds.PGSimpleDataSource");
        db.pool().addDataSourceProperty("url", db.url());
        db.pool().setSchema("shop");
        db.settings().setUrl(db.url());

        db.write("001_t.sql", "CREATE TABLE t AS SELECT 7 n;").migrate();

        assertThat(db.query("SELECT n FROM shop.t")).isEqualTo("7");
    }
}
