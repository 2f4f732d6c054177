package dev.pawl.autoconfigure;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.Migrator;
import dev.pawl.internal.jdbc.Login;
import dev.pawl.internal.jdbc.PoolSettings;
import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import java.util.Map;
import java.util.stream.Stream;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.flyway.FlywayAutoConfiguration;
import org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration;
import org.springframework.boot.autoconfigure.liquibase.LiquibaseAutoConfiguration;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.core.env.SystemEnvironmentPropertySource;

class SwitchingFromFlywayTest {

    private static ApplicationContextRunner withFlyway(TestDatabase db) {
        return new ApplicationContextRunner()
                .withConfiguration(
                        AutoConfigurations.of(DataSourceAutoConfiguration.class, PawlAutoConfiguration.class))
                .withPropertyValues(
                        "spring.datasource.url=" + db.url(),
                        "spring.flyway.locations=filesystem:" + db.folder() + ",classpath:absent");
    }

    private static ApplicationContextRunner runner(TestDatabase db) {
        return withFlyway(db).withClassLoader(new FilteredClassLoader("org.flywaydb"));
    }

    @OnDatabases(Engine.POSTGRESQL)
    void flywaysKeysServeAndTheLogShowsTheirEquivalent(TestDatabase db, CapturedOutput log) {
        db.execute("CREATE SCHEMA app", "CREATE TABLE app.t (s text)");
        db.write("V2__old.sql", "oops")
                .write("V3__row.sql", "INSERT INTO t VALUES ('${my-word} ${other} é');".getBytes(ISO_8859_1))
                .write("V4__later.sql", "oops");
        Login login = new PoolSettings(db.pool()).login();

        runner(db)
                .withPropertyValues(Stream.of(
                                "schemas=extra,app",
                                "default-schema=app",
                                "placeholders.my-word=hunter2",
                                "placeholders.other=theirs",
                                "encoding=ISO-8859-1",
                                "target=4",
                                "outOfOrder=true",
                                "baseline-on-migrate=true",
                                "baseline-version=2",
                                "url=" + login.url(),
                                "user=" + login.user(),
                                "table=old_history",
                                "clean-disabled=false",
                                "validate-on-migrate=true")
                        .map(key -> "spring.flyway." + key)
                        .toArray(String[]::new))
                .withPropertyValues("migrations.target=3", "migrations.placeholders.other=ours")
                .run(context -> assertThat(context).hasNotFailed());

        assertThat(db.query("SELECT s FROM app.t")).isEqualTo("hunter2 ours é");
        assertThat(db.query("SELECT count(*) FROM pg_namespace WHERE nspname = 'extra'"))
                .isEqualTo("1");
        assertThat(log.getOut())
                .containsOnlyOnce("Their equivalent is")
                .contains(
                        "migrations.schema=app",
                        "migrations.baseline.version=2",
                        "migrations.adopt-from=old_history",
                        "migrations.out-of-order=true")
                .doesNotContain("hunter2", "migrations.target=4");
    }

    @OnDatabases(Engine.SQLITE)
    void flywaysSwitchTurnsPawlOffUnlessPawlsOwnIsSet(TestDatabase db) {
        ApplicationContextRunner off = runner(db).withPropertyValues("spring.flyway.enabled=false");

        off.run(context -> assertThat(context).doesNotHaveBean(Migrator.class));
        off.withPropertyValues("migrations.enabled=true")
                .run(context -> assertThat(context).hasSingleBean(Migrator.class));
        withFlyway(db)
                .withPropertyValues("spring.flyway.enabled=false")
                .run(context -> assertThat(context).hasSingleBean(Migrator.class));
    }

    @OnDatabases(Engine.SQLITE)
    void aKeyThatWouldChangeTheResultStopsTheStartByName(TestDatabase db) {
        runner(db)
                .withPropertyValues(
                        "spring.flyway.executeInTransaction=false",
                        "spring.flyway.ignore-migration-patterns[0]=*:ignored",
                        "spring.flyway.target=next")
                .withInitializer(context -> context.getEnvironment()
                        .getPropertySources()
                        .addFirst(new SystemEnvironmentPropertySource(
                                "test-systemEnvironment",
                                Map.of("SPRING_FLYWAY_GROUP", "true", "SPRING_FLYWAY_OUT_OF_ORDER", "true"))))
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessageContainingAll(
                                "4 problems",
                                "spring.flyway.execute-in-transaction",
                                "spring.flyway.ignore-migration-patterns",
                                "spring.flyway.group",
                                "spring.flyway.target"));
    }

    @OnDatabases(Engine.SQLITE)
    void anotherToolOnTheSameDataSourceStopsTheStart(TestDatabase db) {
        db.write("V1__t.sql", "CREATE TABLE t (n);");

        Map.of(FlywayAutoConfiguration.class, "Flyway", LiquibaseAutoConfiguration.class, "Liquibase")
                .forEach((configuration, tool) -> withFlyway(db)
                        .withConfiguration(AutoConfigurations.of(configuration))
                        .run(context -> assertThat(context)
                                .getFailure()
                                .hasMessageContaining(tool + " is active on the same DataSource")));

        assertThat(db.tables()).isEmpty();
    }
}
