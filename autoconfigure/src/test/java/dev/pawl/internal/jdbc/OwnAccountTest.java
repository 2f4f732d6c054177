package dev.pawl.internal.jdbc;

import static dev.pawl.support.Engine.H2;
import static dev.pawl.support.Engine.MARIADB;
import static dev.pawl.support.Engine.MYSQL;
import static dev.pawl.support.Engine.POSTGRESQL;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.mysql.cj.jdbc.MysqlDataSource;
import dev.pawl.HistoryEntry;
import dev.pawl.Migrator;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import javax.sql.DataSource;
import org.postgresql.ds.PGSimpleDataSource;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.BeanWrapperImpl;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;
import org.springframework.jdbc.datasource.UserCredentialsDataSourceAdapter;
import org.springframework.util.ClassUtils;

/** Migrating with migrations.username, password or url, on a connection that is not the pool's. */
class OwnAccountTest {

    private static final String NOTE_SESSION = "CREATE TABLE t AS SELECT current_user::text who,"
            + " current_setting('application_name') app, current_setting('my.init', true) init;";

    /** On PostgreSQL, an account for migrating and the schema "shop". Returns the account's name. */
    private static String withAccount(TestDatabase db) {
        String user = db.name() + "_ddl";
        db.execute("CREATE USER " + user + " SUPERUSER PASSWORD 'open-sesame'", "CREATE SCHEMA shop");
        db.finallyExecute("DROP USER " + user);
        db.settings().setUsername(user);
        db.settings().setPassword("open-sesame");
        db.write("001_t.sql", NOTE_SESSION);
        return user;
    }

    private static void migrate(DataSource dataSource, TestDatabase db) {
        Migrator.builder(dataSource).settings(db.settings()).build().migrate();
    }

    private static String otherUrl(TestDatabase db, String parameter) {
        return db.url() + (db.url().contains("?") ? "&" : "?") + parameter;
    }

    @OnDatabases(POSTGRESQL)
    void keepsHikarisSchemaInitSqlAndDriverProperties(TestDatabase db) {
        String user = withAccount(db);
        db.pool().setSchema("shop");
        db.pool().setConnectionInitSql("SET my.init = 'ran'");
        db.pool().addDataSourceProperty("ApplicationName", "till");
        db.pool()
                .addDataSourceProperty(
                        "user", new PoolSettings(db.pool()).login().user());

        db.migrate();
        db.settings().setUrl(db.url());

        assertThat(db.migrate()).isEmpty();
        assertThat(db.query("SELECT * FROM shop.t")).isEqualTo(user + ":till:ran");
        assertThat(db.query("SELECT version FROM shop.schema_migrations")).isEqualTo("1");
    }

    @OnDatabases(MARIADB)
    void keepsThePoolsCatalog(TestDatabase db) {
        String other = db.name() + "_shop";
        db.execute("CREATE DATABASE " + other);
        db.finallyExecute("DROP DATABASE " + other);
        db.pool().setCatalog(other);
        db.settings().setUsername(new PoolSettings(db.pool()).login().user());

        db.write("001_t.sql", "CREATE TABLE t AS SELECT 7 n;").migrate();

        assertThat(db.queryPool("SELECT n FROM t")).isEqualTo("7");
        assertThat(db.tables()).isEmpty();
    }

    @OnDatabases(H2)
    void thePoolsSchemaMayBeTheOneThatPawlIsToCreate(TestDatabase db) {
        db.pool().setSchema("SHOP");
        db.settings().setSchema("shop");
        db.settings().setUrl(db.url());

        db.write("001_t.sql", "CREATE TABLE t AS SELECT 7 n;").migrate();

        assertThat(db.queryPool("SELECT n FROM t")).isEqualTo("7");
    }

    @OnDatabases(POSTGRESQL)
    void keepsWhatSpringsAndTheDriversDataSourcesHave(TestDatabase db) {
        String user = withAccount(db);
        DriverManagerDataSource springs = new DriverManagerDataSource(db.url(), new Properties());
        springs.getConnectionProperties().setProperty("ApplicationName", "spring");
        springs.setSchema("shop");
        migrate(springs, db);
        assertThat(db.query("SELECT who, app FROM shop.t")).isEqualTo(user + ":spring");

        db.execute("CREATE SCHEMA stall");
        PGSimpleDataSource drivers = new PGSimpleDataSource();
        drivers.setUrl(db.url());
        drivers.setApplicationName("driver");
        drivers.setCurrentSchema("stall");
        migrate(drivers, db);
        assertThat(db.query("SELECT who, app FROM stall.t")).isEqualTo(user + ":driver");
    }

    @OnDatabases({MARIADB, MYSQL})
    void keepsThePropertiesOfConnectorJsDataSource(TestDatabase db) throws SQLException {
        MysqlDataSource drivers = new MysqlDataSource();
        drivers.setUrl(otherUrl(db, "maxRows=5")
                .replace("jdbc:mariadb:", "jdbc:mysql:")
                .replace("=disable", "=DISABLED"));
        drivers.setSessionVariables("div_precision_increment=9");
        db.settings().setUsername(new PoolSettings(db.pool()).login().user());

        try (Connection own = Connector.of(drivers, db.config()).open(false)) {
            assertThat(TestDatabase.query(
                            new SingleConnectionDataSource(own, true), "SELECT @@div_precision_increment"))
                    .isEqualTo("9");
            assertThat(own.createStatement().getMaxRows()).isEqualTo(5);
        }
    }

    @OnDatabases(POSTGRESQL)
    void keepsWhatTomcatsPoolHas(TestDatabase db) {
        assertKeepsWhatThePoolHas(
                db,
                "org.apache.tomcat.jdbc.pool.DataSource",
                Map.of("initSQL", "SET search_path = shop; SET my.init = 'ran'"));
    }

    @OnDatabases(POSTGRESQL)
    void keepsWhatDbcp2Has(TestDatabase db) {
        assertKeepsWhatThePoolHas(
                db,
                "org.apache.commons.dbcp2.BasicDataSource",
                Map.of(
                        "defaultSchema",
                        "shop",
                        "connectionInitSqls",
                        List.of("SET my.init = 'x'", "SET my.init = 'ran'")));
    }

    private static void assertKeepsWhatThePoolHas(TestDatabase db, String type, Map<String, Object> properties) {
        String user = withAccount(db);
        Login login = new PoolSettings(db.pool()).login();
        DataSource pool = BeanUtils.instantiateClass(ClassUtils.resolveClassName(type, null), DataSource.class);
        BeanWrapperImpl bean = new BeanWrapperImpl(pool);
        bean.setPropertyValues(properties);
        bean.setPropertyValues(Map.of(
                "driverClassName", "org.postgresql.Driver",
                "url", login.url(),
                "username", user,
                "password", "open-sesame",
                "connectionProperties", "ApplicationName=till"));

        migrate(pool, db);

        assertThat(db.query("SELECT * FROM shop.t")).isEqualTo(user + ":till:ran");
        assertThat(new PoolSettings(pool).login().password()).isEqualTo("open-sesame");
    }

    @OnDatabases(POSTGRESQL)
    void refusesASchemaThatItCannotCarryOverUntilOneIsNamed(TestDatabase db) {
        withAccount(db);
        db.execute("ALTER ROLE CURRENT_USER IN DATABASE " + db.name() + " SET search_path = shop");

        assertThat(db.failure()).contains("in the schema public", "are in shop", "migrations.schema=shop");
        assertThat(db.query("SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"))
                .isEqualTo("0");

        db.settings().setSchema("shop");
        db.migrate();
        assertThat(db.queryPool("SELECT count(*) FROM t")).isEqualTo("1");
    }

    @OnDatabases(POSTGRESQL)
    void doesNotWalkAwayFromAHistoryInTheAccountsDefaultSchema(TestDatabase db) {
        withAccount(db);
        migrate(db.direct(), db);
        db.pool().setSchema("shop");

        assertThat(db.write("002_t.sql", "DELETE FROM t;").migrate()).containsExactly("002_t.sql");
        assertThat(db.query("SELECT count(*) FROM pg_tables WHERE schemaname = 'shop'"))
                .isEqualTo("0");

        db.settings().setSchema("shop");
        assertThat(db.migrate()).containsExactly("001_t.sql", "002_t.sql");
    }

    @OnDatabases(POSTGRESQL)
    void anotherUrlGetsNothingOfThePoolsButMustNotMissItsSchema(TestDatabase db) {
        String user = withAccount(db);
        db.pool().setSchema("shop");
        db.pool().setConnectionInitSql("SET my.init = 'secret'");
        db.pool().addDataSourceProperty("ApplicationName", "secret");
        db.settings().setUrl(otherUrl(db, "tcpKeepAlive=true"));
        assertThat(db.failure()).contains("migrations.schema=shop");

        db.settings().setUrl(otherUrl(db, "currentSchema=public"));
        db.migrate();
        assertThat(db.query("SELECT * FROM public.t")).startsWith(user).doesNotContain("secret");

        db.settings().setUrl(otherUrl(db, "tcpKeepAlive=true"));
        assertThat(db.migrate()).as("a history that exists is used").isEmpty();
    }

    @OnDatabases(POSTGRESQL)
    void theMigrationsMayBeWhatCreatesThePoolsAccount(TestDatabase db) {
        withAccount(db);
        String app = db.name() + "_app";
        db.finallyExecute("DROP USER IF EXISTS " + app);
        db.pool().setJdbcUrl(new PoolSettings(db.pool()).login().url());
        db.pool().setUsername(app);
        db.pool().setPassword("reading");

        db.write("002_app.sql", "CREATE USER " + app + " PASSWORD 'reading';").migrate();

        assertThat(db.queryPool("SELECT current_user")).isEqualTo(app);
    }

    @OnDatabases(H2)
    void initSqlThatFailsIsNamedWithoutItsPassword(TestDatabase db) {
        db.pool().setConnectionInitSql("ALTER USER nobody SET PASSWORD 'open-sesame'");
        db.settings().setUrl(db.url());

        assertThat(db.failure()).contains("init SQL failed", "NOBODY").doesNotContain("sesame");
    }

    @OnDatabases(H2)
    void aBlankPasswordNamesNoAccountButMayBelongToOne(TestDatabase db) {
        db.execute("CREATE USER app PASSWORD 'open-sesame' ADMIN", "CREATE USER ddl PASSWORD '' ADMIN");
        db.pool().setUsername("app");
        db.pool().setPassword("open-sesame");
        db.settings().setUsername("");
        db.settings().setPassword("");
        db.write("001_a.sql", "").migrate();

        db.settings().setUsername("ddl");
        db.write("002_b.sql", "").migrate();

        assertThat(db.migrator().history()).extracting(HistoryEntry::appliedBy).containsExactly("APP", "DDL");
    }

    @OnDatabases(POSTGRESQL)
    void aConnectionOutsideThePoolHasTheAccountAndPropertiesOfTheRuns(TestDatabase db) throws SQLException {
        String user = withAccount(db);
        db.pool().addDataSourceProperty("ApplicationName", "till");
        Map<String, Connector> connectors = Map.of(
                user,
                Connector.of(db.pool(), db.config()),
                new PoolSettings(db.pool()).login().user(),
                Connector.pooled(db.pool(), db.config()));

        for (Map.Entry<String, Connector> each : connectors.entrySet()) {
            try (Connection runs = each.getValue().open(false);
                    Connection further = each.getValue().openOutsidePool()) {
                assertThat(List.of(
                                runs.getMetaData().getUserName(),
                                further.getMetaData().getUserName()))
                        .containsOnly(each.getKey());
                assertThat(further.getClientInfo("ApplicationName")).isEqualTo("till");
            }
        }
        UserCredentialsDataSourceAdapter hidingItsAccount = new UserCredentialsDataSourceAdapter();
        hidingItsAccount.setTargetDataSource(db.direct());
        for (DataSource silent : List.of(hidingItsAccount, new DriverManagerDataSource())) {
            assertThatThrownBy(Connector.pooled(silent, db.config())::openOutsidePool)
                    .isInstanceOf(SQLException.class)
                    .hasMessageContaining("does not tell");
        }
    }
}
