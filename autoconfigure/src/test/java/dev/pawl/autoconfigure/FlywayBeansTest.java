package dev.pawl.autoconfigure;

import static dev.pawl.support.Engine.SQLITE;
import static dev.pawl.support.ForeignHistories.flyway;
import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.Migrator;
import dev.pawl.migration.MigrationEvent;
import dev.pawl.support.FlywayCode;
import dev.pawl.support.TestDatabase;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import javax.sql.DataSource;
import org.flywaydb.core.Flyway;
import org.flywaydb.core.api.callback.BaseCallback;
import org.flywaydb.core.api.callback.Callback;
import org.flywaydb.core.api.callback.Event;
import org.flywaydb.core.api.migration.BaseJavaMigration;
import org.flywaydb.core.api.migration.Context;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.flyway.FlywayAutoConfiguration;
import org.springframework.boot.autoconfigure.flyway.FlywayConfigurationCustomizer;
import org.springframework.boot.autoconfigure.flyway.FlywayDataSource;
import org.springframework.boot.autoconfigure.flyway.FlywayMigrationStrategy;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.DependsOn;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.jdbc.datasource.SingleConnectionDataSource;

/** What an application has declared for Flyway, while Flyway's classes are there but it is not active. */
class FlywayBeansTest {

    private final TestDatabase db =
            new TestDatabase(SQLITE).write("V1__pots.sql", "CREATE TABLE pot (n INT); INSERT INTO pot VALUES (1);");
    private final ApplicationContextRunner bare = new ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(PawlAutoConfiguration.class))
            .withPropertyValues("spring.flyway.locations=filesystem:" + db.folder());
    private final ApplicationContextRunner runner = bare.withBean(DataSource.class, db::direct);

    @AfterEach
    void close() {
        db.close();
    }

    @Test
    void theKeysServeAndSoDoesTheSwitchWhereBootCannotStartFlyway() {
        runner.withClassLoader(new FilteredClassLoader(FlywayAutoConfiguration.class))
                .withPropertyValues("spring.flyway.enabled=false")
                .run(context -> assertThat(context).doesNotHaveBean(Migrator.class));

        runner.run(context -> assertThat(db.tables()).isEqualTo("pot"));
    }

    @Test
    void whileFlywayIsActiveElsewhereItsKeysAndBeansAreItsOwn() {
        try (TestDatabase other = new TestDatabase(SQLITE)) {
            runner.withConfiguration(AutoConfigurations.of(FlywayAutoConfiguration.class))
                    .withBean(V2__Scale.class)
                    .withBean(FlywayConfigurationCustomizer.class, () -> configuration -> {})
                    .withPropertyValues("spring.flyway.url=" + other.url())
                    .run(context -> assertThat(context).hasNotFailed());

            assertThat(other.query("SELECT n FROM pot")).isEqualTo("10");
            assertThat(db.tables()).isEmpty();
        }
    }

    @Test
    void javaMigrationBeansRun() {
        runner.withBean(V2__Scale.class)
                .run(context -> assertThat(db.query("SELECT n FROM pot")).isEqualTo("10"));
    }

    @Test
    void aBeanThatAlsoLiesInALocationRunsOnce() throws ClassNotFoundException {
        FlywayCode code = new FlywayCode(db).java("V2__Scale", "UPDATE pot SET n = n * 10", "");
        ClassLoader loader = code.loader();

        runner.withClassLoader(loader)
                .withBean(loader.loadClass("db.migration.V2__Scale"))
                .withPropertyValues("spring.flyway.locations=classpath:db/migration,filesystem:" + db.folder())
                .run(context -> assertThat(db.query("SELECT n FROM pot")).isEqualTo("10"));
    }

    @Test
    void beansMayDependOnFlywaysNames() {
        runner.withUserConfiguration(Dependents.class)
                .run(context -> assertThat(context).hasNotFailed());
    }

    @Test
    void theDataSourceThatIsMarkedForFlywayIsMigrated() {
        try (TestDatabase primary = new TestDatabase(SQLITE)) {
            bare.withBean("primary", DataSource.class, primary::direct, definition -> definition.setPrimary(true))
                    .withBean(String.class, db::url)
                    .withUserConfiguration(Marked.class)
                    .run(context -> assertThat(context).hasNotFailed());

            assertThat(db.tables() + "|" + primary.tables()).isEqualTo("pot|");
        }
    }

    @Test
    void beansThatPawlWouldIgnoreStopTheStartWithTheirReplacement() {
        runner.withBean("repairFirst", FlywayMigrationStrategy.class, () -> flyway -> {})
                .withBean("tuning", FlywayConfigurationCustomizer.class, () -> configuration -> {})
                .withBean("audit", Callback.class, Audit::new)
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessageContainingAll(
                                "3 problems",
                                "repairFirst",
                                "tuning",
                                "audit",
                                "MigratorCustomizer",
                                "MigrationEvent"));

        assertThat(db.tables()).isEmpty();
    }

    @Test
    void soDoesACallbackClassWhereFlywayLooksForOne() {
        FlywayCode code = new FlywayCode(db);
        db.write("../classes/db/callback/Audit.class", "");

        runner.withClassLoader(code.loader())
                .run(context -> assertThat(context).getFailure().hasMessageContaining("Audit in db.callback"));
    }

    @Test
    void customizersChangeTheMigratorOfTheirSet() {
        List<MigrationEvent> events = new ArrayList<>();
        db.write("V2__word.sql", "UPDATE pot SET n = ${n};");

        runner.withBean("listening", MigratorCustomizer.class, () -> builder -> builder.listener(events::add))
                .withBean(
                        "filling",
                        MigratorCustomizer.class,
                        () -> builder -> builder.configure(
                                settings -> settings.getPlaceholders().put("n", "7")))
                .run(context -> assertThat(db.query("SELECT n FROM pot")).isEqualTo("7"));

        assertThat(events).last().isInstanceOf(MigrationEvent.RunFinished.class);
    }

    @Test
    void modulithsHistoriesAreRefusedWithAConfigurationThatAdoptsThem() {
        db.delete("V1__pots.sql");
        db.write("__root/V1__pots.sql", "CREATE TABLE pot (n INT); INSERT INTO pot VALUES (1);")
                .write("kitchen/V2__add.sql", "UPDATE pot SET n = n + 1;");
        flyway(db).locations("filesystem:" + db.folder() + "/__root").load().migrate();
        flyway(db)
                .locations("filesystem:" + db.folder() + "/kitchen")
                .table("flyway_schema_history_kitchen")
                .baselineOnMigrate(true)
                .baselineVersion("0")
                .load()
                .migrate();
        Set<List<String>> advice = new HashSet<>();
        for (boolean saysSo : List.of(true, false)) {
            runner.withPropertyValues("spring.modulith.runtime.flyway-enabled=" + saysSo)
                    .run(context -> advice.add(NestedExceptionUtils.getMostSpecificCause(context.getStartupFailure())
                            .getMessage()
                            .lines()
                            .map(String::strip)
                            .filter(line -> line.startsWith("migrations."))
                            .toList()));
        }
        assertThat(advice).hasSize(1);
        ApplicationContextRunner advised =
                runner.withPropertyValues(advice.iterator().next().toArray(String[]::new));

        db.write("kitchen/V3__add.sql", "UPDATE pot SET n = n * 10;");
        advised.run(context -> assertThat(context).hasNotFailed());
        assertThat(db.query("SELECT n FROM pot")).isEqualTo("20");

        db.empty();
        advised.run(context -> assertThat(context).hasNotFailed());
        assertThat(db.query("SELECT n FROM pot")).isEqualTo("20");
    }

    @Configuration(proxyBeanMethods = false)
    static class Dependents {

        @Bean
        @DependsOn({"flyway", "flywayInitializer"})
        String dependent() {
            return "";
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Marked {

        @Bean
        @FlywayDataSource
        DataSource forMigrating(String url) {
            return new DriverManagerDataSource(url);
        }
    }

    /** Flyway reads the version from the name of the class. */
    @SuppressWarnings("checkstyle:TypeName")
    static final class V2__Scale extends BaseJavaMigration {

        @Override
        public void migrate(Context context) {
            new JdbcTemplate(new SingleConnectionDataSource(context.getConnection(), true))
                    .update("UPDATE pot SET n = n * 10");
        }
    }

    static final class Audit extends BaseCallback {

        @Override
        public void handle(Event event, org.flywaydb.core.api.callback.Context context) {}
    }

    @Test
    void filesThatAnActiveFlywayMayRunAreNotPawlsByDefault() {
        FlywayCode code = new FlywayCode(db);
        db.write("../classes/db/migration/V1__pots.sql", "CREATE TABLE pot (n INT);");
        ApplicationContextRunner beside = new ApplicationContextRunner()
                .withConfiguration(AutoConfigurations.of(PawlAutoConfiguration.class))
                .withClassLoader(code.loader())
                .withBean("primary", DataSource.class, db::direct, definition -> definition.setPrimary(true));
        ApplicationContextRunner boots = beside.withConfiguration(AutoConfigurations.of(FlywayAutoConfiguration.class));
        ApplicationContextRunner own = beside.withBean("second", DataSource.class, db::direct)
                .withBean("own", Flyway.class, () -> flyway(db).load());

        boots.withPropertyValues("spring.flyway.url=" + db.url())
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessageContainingAll("as well", "spring.flyway.enabled=false"));
        own.run(context -> assertThat(context).getFailure().hasMessageContainingAll("bean own", "remove that bean"));
        assertThat(db.tables()).isEmpty();

        own.withPropertyValues("migrations.locations=classpath:db/migration")
                .run(context -> assertThat(db.tables()).isEqualTo("pot"));
    }

    @Test
    void aBeanThatNeedsFlywayIsToldOfTheMigrator() {
        runner.withBean(NeedsFlyway.class)
                .run(context -> assertThat(new InjectedFlywayAnalyzer().analyze(context.getStartupFailure()))
                        .satisfies(analysis -> assertThat(analysis.getDescription() + analysis.getAction())
                                .contains("NeedsFlyway", "dev.pawl.Migrator")));
    }

    record NeedsFlyway(Flyway flyway) {}
}
