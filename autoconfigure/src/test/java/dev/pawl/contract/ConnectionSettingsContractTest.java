package dev.pawl.contract;

import static dev.pawl.internal.model.FindingCode.BAD_CONFIGURATION;
import static dev.pawl.internal.model.FindingCode.DATABASE_ERROR;
import static dev.pawl.support.Engine.POSTGRESQL;
import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.FailureAssert.assertThatFailure;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.pawl.internal.jdbc.PoolSettings;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.springframework.boot.test.system.CapturedOutput;

/** Init SQL, driver properties and retries, and what the log and the errors say of the connection. */
class ConnectionSettingsContractTest {

    @OnDatabases
    void initSqlHoldsForEveryScriptAndNeverForTheApplication(TestDatabase db) {
        String[] setAndRead = switch (db.engine()) {
            case SQLITE ->
                new String[] {"PRAGMA cache_size = 1; PRAGMA cache_size = 77", "(SELECT * FROM pragma_cache_size)"};
            case POSTGRESQL -> new String[] {"SET app.n = 1; SET app.n = 77", "current_setting('app.n', true)::int"};
            default -> new String[] {"SET @n = 1; SET @n = 77", "@n"};
        };
        db.settings().getConnection().setInitSqls(List.of(setAndRead[0]));
        String insert = "INSERT INTO t VALUES (" + setAndRead[1] + ");";

        db.write("001_t.sql", "CREATE TABLE t (n INT);" + insert)
                .write("002_more.sql", insert)
                .migrate();

        assertThat(db.query("SELECT n FROM t")).isEqualTo("77 77");
        assertThat(db.queryPool("SELECT " + setAndRead[1])).isNotEqualTo("77");
        assertThat(db.migrator().status().applied()).isEqualTo(2);
    }

    @OnDatabases(SQLITE)
    void aDatabaseInMemoryGetsItsInitSqlOnItsOnlyConnection(TestDatabase db) {
        db.pool().setJdbcUrl("jdbc:sqlite::memory:");
        db.settings().getConnection().setInitSqls(List.of("PRAGMA cache_size = 77"));

        db.write("001_t.sql", "CREATE TABLE t AS SELECT * FROM pragma_cache_size;")
                .migrate();

        assertThat(db.queryPool("SELECT * FROM t")).isEqualTo("77");
        db.settings().getConnection().getJdbcProperties().put("busy_timeout", "1");
        assertThatFailure(db).hasCodes(BAD_CONFIGURATION).contains("migrations.connection.jdbc-properties");
    }

    @OnDatabases(POSTGRESQL)
    void initSqlThatFailsNamesItsKeyAndNoPassword(TestDatabase db) {
        db.settings().getConnection().setInitSqls(List.of("SELECT 1 PASSWORD 'hunter2-and-more'"));

        assertThatFailure(db)
                .hasCodes(BAD_CONFIGURATION)
                .contains("migrations.connection.init-sqls")
                .doesNotContain("hunter2");
    }

    @OnDatabases(POSTGRESQL)
    void driverPropertiesReachOnlyTheConnectionForMigrating(TestDatabase db) {
        db.settings().getConnection().getJdbcProperties().put("ApplicationName", "migrating");

        db.write("001_t.sql", "CREATE TABLE t AS SELECT current_setting('application_name');")
                .migrate();

        assertThat(db.query("SELECT * FROM t")).isEqualTo("migrating");
        assertThat(db.queryPool("SHOW application_name")).isNotEqualTo("migrating");
    }

    @OnDatabases(POSTGRESQL)
    void aDatabaseThatIsStillStartingIsWaitedFor(TestDatabase db, CapturedOutput log) {
        String late = db.name() + "_late";
        db.finallyExecute("DROP DATABASE IF EXISTS " + late);
        db.settings().setUrl(db.url().replace(db.name(), late));
        db.settings().getConnection().setRetriesInterval(Duration.ofMillis(50));
        db.settings().getConnection().setRetries(2);
        assertThatFailure(db.write("001_t.sql", "CREATE TABLE t (n INT);")).hasCodes(DATABASE_ERROR);
        assertThat(log).contains("retry 2 of 2").doesNotContain("retry 3");

        db.settings().getConnection().setRetries(1000);
        CompletableFuture<List<String>> run = CompletableFuture.supplyAsync(db::migrate);
        await().until(() -> log.getAll().contains("retry 2 of 1000"));
        db.execute("CREATE DATABASE " + late);

        assertThat(run.join()).containsExactly("001_t.sql");
    }

    @OnDatabases
    void theFirstLineOfTheLogNamesTheDatabase(TestDatabase db, CapturedOutput log) {
        db.write("001_t.sql", "").migrate();

        String address = db.engine().isServer()
                ? new PoolSettings(db.pool()).login().port() + "/" + db.name()
                : db.home() + "/app";
        assertThat(log.getOut()
                        .lines()
                        .filter(line -> line.contains(" INFO "))
                        .findFirst()
                        .orElseThrow())
                .contains(address)
                .doesNotContain("user=", "password");
    }

    @OnDatabases(SQLITE)
    void anErrorAboutTheUrlNamesItsKey(TestDatabase db) {
        db.settings().setUrl("r2dbc:postgresql://app:hunter2@127.0.0.1/app");
        db.settings().getConnection().setRetries(1000);

        assertThatFailure(db)
                .contains("migrations.url, which must be a JDBC URL")
                .doesNotContain("hunter2");
    }
}
