package dev.pawl;

import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.internal.jdbc.Login;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import org.springframework.jdbc.core.JdbcTemplate;

/** What a connection for migrating takes from the pool must not get in the way of the migrations that set it up. */
class InheritedSetUpTest {

    private static void migrateOutsideThePool(TestDatabase db) {
        if (db.engine() == H2) {
            db.settings().setUrl(db.url());
        } else {
            db.settings().setUsername(Login.of(db.pool()).user());
        }
    }

    /** Gives the pool a new account, and leaves the old one for migrating. */
    private static String withApplicationAccount(TestDatabase db) {
        Login admin = Login.of(db.pool());
        String app = db.name() + "_app";
        db.execute("CREATE USER " + app + (db.engine() == POSTGRESQL ? " PASSWORD" : " IDENTIFIED BY") + " 'reading'");
        db.finallyExecute("DROP USER " + app);
        db.settings().setUsername(admin.user());
        db.settings().setPassword(admin.password());
        db.pool().setJdbcUrl(admin.url());
        db.pool().setUsername(app);
        db.pool().setPassword("reading");
        return app;
    }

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

    private static String shop(TestDatabase db) {
        if (!db.engine().isMySqlFamily()) {
            return db.engine() == H2 ? "SHOP" : "shop";
        }
        db.finallyExecute("DROP DATABASE IF EXISTS " + db.name() + "_shop");
        return db.name() + "_shop";
    }

    /** Names without a schema lead to the account's own at every start. */
    private static void assertCreatesThePoolsSchema(TestDatabase db, String shop) {
        migrateOutsideThePool(db);
        db.write("001_shop.sql", """
                CREATE SCHEMA %1$s; CREATE TABLE %1$s.t AS SELECT 7 n; CREATE TABLE first (n INT);
                """.formatted(shop)).migrate();

        assertThat(db.migrate()).isEmpty();
        assertThat(db.write("002_more.sql", "CREATE TABLE later (n INT);").migrate())
                .containsExactly("002_more.sql");
        assertThat(db.tables()).isEqualTo("first later");
        assertThat(db.queryPool("SELECT n FROM t")).isEqualTo("7");
        assertThat(db.migrator().status().applied()).isEqualTo(2);
    }

    @OnDatabases({POSTGRESQL, MARIADB, H2})
    void aMigrationMayCreateThePoolsSchema(TestDatabase db) {
        String shop = shop(db);
        if (db.engine().isMySqlFamily()) {
            db.pool().setCatalog(shop);
        } else {
            db.pool().setSchema(shop);
        }
        assertCreatesThePoolsSchema(db, shop);
    }

    @OnDatabases(POSTGRESQL)
    void aMigrationMayCreateTheSchemaThatADriverPropertySelects(TestDatabase db) {
        db.pool().addDataSourceProperty("currentSchema", "shop,public");
        assertCreatesThePoolsSchema(db, "shop");
    }

    @OnDatabases(POSTGRESQL)
    void aHistoryInTheAccountsSchemaIsKeptWhenADriverPropertySelectsAnother(TestDatabase db) {
        migrateOutsideThePool(db);
        db.write("001_t.sql", "CREATE SCHEMA shop; CREATE TABLE t AS SELECT 1 n;")
                .migrate();
        db.pool().addDataSourceProperty("options", "-c search_path=shop");

        assertThat(db.write("002_more.sql", "INSERT INTO t VALUES (2);").migrate())
                .containsExactly("002_more.sql");
        assertThat(db.query("SELECT n FROM public.t")).isEqualTo("1 2");
    }

    @OnDatabases(POSTGRESQL)
    void withASchemaNamedTheAccountsFunctionsAreStillFound(TestDatabase db) {
        db.execute("CREATE FUNCTION public.seven() RETURNS int LANGUAGE sql AS 'SELECT 7'");
        db.pool().setConnectionInitSql("SET search_path = shop");
        db.settings().setSchema("shop");
        migrateOutsideThePool(db);

        db.write("001_t.sql", "CREATE TABLE t AS SELECT seven() n;").migrate();

        assertThat(db.query("SELECT n FROM shop.t")).isEqualTo("7");
    }

    @OnDatabases({POSTGRESQL, MARIADB, H2})
    void aMigrationMayCreateTheSchemaThatInitSqlSelects(TestDatabase db) {
        String shop = shop(db);
        db.pool()
                .setConnectionInitSql(
                        switch (db.engine()) {
                            case POSTGRESQL -> "SET search_path=shop,public";
                            case H2 -> "SET SCHEMA shop";
                            default -> "USE " + shop;
                        });
        assertCreatesThePoolsSchema(db, shop);
    }

    @OnDatabases(POSTGRESQL)
    void thatMigrationMayAlsoChangeTheDefaultSearchPath(TestDatabase db) {
        db.pool().setSchema("shop");
        migrateOutsideThePool(db);
        db.write("001_shop.sql", "CREATE SCHEMA shop; ALTER DATABASE " + db.name() + " SET search_path = shop, public;")
                .migrate();

        assertThat(db.migrate()).isEmpty();
    }

    @OnDatabases(POSTGRESQL)
    void aSearchPathThatBeginsWithTheAccountsSchemaIsKeptWhole(TestDatabase db) {
        db.execute("CREATE SCHEMA extras", "CREATE TABLE extras.e AS SELECT 7 n");
        db.pool().setConnectionInitSql("SET search_path = \"$user\", public, extras");
        migrateOutsideThePool(db);

        db.write("001_t.sql", "CREATE TABLE t AS SELECT n FROM e;").migrate();
        db.write("002_t.sql", "INSERT INTO t SELECT n FROM e;").migrate();

        assertThat(db.query("SELECT n FROM t")).isEqualTo("7 7");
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
