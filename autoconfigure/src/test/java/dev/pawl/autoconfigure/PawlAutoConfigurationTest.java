package dev.pawl.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.Migrator;
import dev.pawl.autoconfigure.actuate.MigrationsEndpoint;
import dev.pawl.autoconfigure.actuate.PawlEndpointAutoConfiguration;
import dev.pawl.backup.BackupHook;
import dev.pawl.code.JavaMigration;
import dev.pawl.migration.Version;
import dev.pawl.support.Code;
import dev.pawl.support.Engine;
import dev.pawl.support.TestDatabase;
import jakarta.persistence.EntityManagerFactory;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.boot.ApplicationRunner;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration;
import org.springframework.boot.autoconfigure.jdbc.JdbcClientAutoConfiguration;
import org.springframework.boot.autoconfigure.jdbc.JdbcTemplateAutoConfiguration;
import org.springframework.boot.autoconfigure.orm.jpa.HibernateJpaAutoConfiguration;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;

class PawlAutoConfigurationTest {

    private final TestDatabase db =
            new TestDatabase(Engine.SQLITE).write("001_t.sql", "CREATE TABLE t (n); INSERT INTO t VALUES (7);");

    private final ApplicationContextRunner withoutDataSource = new ApplicationContextRunner()
            .withConfiguration(AutoConfigurations.of(PawlAutoConfiguration.class, PawlEndpointAutoConfiguration.class))
            .withPropertyValues(
                    "migrations.locations=file:" + db.folder(), "management.endpoints.web.exposure.include=*");

    private final ApplicationContextRunner runner = withoutDataSource
            .withConfiguration(AutoConfigurations.of(
                    DataSourceAutoConfiguration.class,
                    JdbcTemplateAutoConfiguration.class,
                    JdbcClientAutoConfiguration.class))
            .withPropertyValues("spring.datasource.url=" + db.url());

    @AfterEach
    void close() {
        db.close();
    }

    @Test
    void migratesBeforeBeansThatUseTheDatabase() {
        runner.withUserConfiguration(EarlyReaders.class).run(context -> {
            assertThat(context.getBeansOfType(Integer.class).values()).containsExactly(7, 7);
            assertThat(context).hasSingleBean(ApplicationRunner.class);
        });
    }

    @Test
    void migratesUnderLazyInitializationAndWithoutTheActuator() {
        runner.withClassLoader(new FilteredClassLoader("org.springframework.boot.actuate"))
                .withInitializer(context ->
                        context.addBeanFactoryPostProcessor(new LazyInitializationBeanFactoryPostProcessor()))
                .run(context -> {
                    assertThat(db.tables()).isEqualTo("t");
                    assertThat(context).doesNotHaveBean("migrationsEndpoint");
                });
    }

    @Test
    void backsOffWhenDisabled() {
        runner.withPropertyValues("migrations.enabled=false")
                .run(context ->
                        assertThat(context).doesNotHaveBean(Migrator.class).doesNotHaveBean(MigrationsEndpoint.class));
        assertThat(db.tables()).isEmpty();
    }

    @Test
    void backsOffWithoutADataSource() {
        withoutDataSource.run(context -> assertThat(context).hasNotFailed().doesNotHaveBean(Migrator.class));
    }

    @Test
    void aUsersMigratorReplacesOursAndKeepsTheOrdering() {
        db.settings().setTable("own_history");

        runner.withUserConfiguration(EarlyReaders.class)
                .withBean(Migrator.class, db::migrator)
                .run(context -> {
                    assertThat(context)
                            .hasSingleBean(Migrator.class)
                            .getBean("byTemplate")
                            .isEqualTo(7);
                    assertThat(db.tables()).isEqualTo("t");
                });
    }

    @Test
    void evenABeanThatTakesTheDataSourceItselfComesAfterTheMigrations() {
        runner.withBean("tables", String.class, db::tables)
                .run(context -> assertThat(context).getBean("tables").isEqualTo("t"));
    }

    @Test
    void javaMigrationBeansAreApplied() {
        runner.withBean(
                        JavaMigration.class,
                        () -> Code.migration("2", context -> context.schema().addColumn("t", "m", "INT")))
                .run(context -> {
                    assertThat(context).hasNotFailed();
                    assertThat(db.query("SELECT n, m FROM t")).isEqualTo("7:null");
                });
    }

    @Test
    void aJavaMigrationThatNeedsJdbcTemplateIsExplained() {
        runner.withUserConfiguration(Circular.class)
                .run(context -> assertThat(new MigrationFailureAnalyzer()
                                .analyze(context.getStartupFailure())
                                .getDescription())
                        .contains("The Java migration needy needs a bean that itself waits for the migrations"));
    }

    @Test
    void soIsOneThatNeedsJpa() {
        runner.withConfiguration(AutoConfigurations.of(HibernateJpaAutoConfiguration.class))
                .withUserConfiguration(CircularThroughJpa.class)
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessageContaining("needs a bean that itself waits for the migrations"));
    }

    @Test
    void validateModeFailsTheStartWhileAnythingIsPending() {
        ApplicationContextRunner validating = runner.withPropertyValues("migrations.mode=validate");
        validating.run(context -> assertThat(context).getFailure().hasMessageContaining("Pending: 001_t.sql"));
        assertThat(db.tables()).isEmpty();

        db.migrate();
        validating
                .withPropertyValues("spring.datasource.url=jdbc:sqlite:file:" + db.file() + "?mode=ro")
                .run(context -> assertThat(context).hasNotFailed());
    }

    @Test
    void probesAreBound() {
        db.execute("CREATE TABLE old (n)");

        runner.withPropertyValues("migrations.baseline.probes[0].version=1", "migrations.baseline.probes[0].table=old")
                .run(context -> {
                    assertThat(context).hasNotFailed();
                    assertThat(db.history() + db.tables()).isEqualTo("1old");
                });
    }

    @Test
    void aSqliteFolderThatDoesNotExistYetIsCreated() {
        runner.withPropertyValues("spring.datasource.url=jdbc:sqlite:" + db.home() + "/not/yet/app.db?foreign_keys=on")
                .run(context -> {
                    assertThat(context).hasNotFailed();
                    assertThat(db.home().resolve("not/yet/app.db")).isNotEmptyFile();
                });
    }

    @Test
    void aPoolOfPrivateMemoryDatabasesIsExplainedAndBothRemediesWork() {
        ApplicationContextRunner memory = runner.withUserConfiguration(EarlyReaders.class)
                .withPropertyValues("spring.datasource.url=jdbc:sqlite::memory:");

        memory.run(context ->
                assertThat(context).getFailure().hasMessageContaining("each connection gets a database of its own"));
        memory.withPropertyValues("spring.datasource.hikari.maximum-pool-size=1")
                .run(context -> assertThat(context).hasNotFailed());
        memory.withPropertyValues("spring.datasource.url=jdbc:sqlite:file:app?mode=memory&cache=shared")
                .run(context -> assertThat(context).hasNotFailed());
    }

    @Test
    void aBackupHookBeanIsUsed() {
        List<Version> backedUp = new ArrayList<>();

        runner.withBean(BackupHook.class, () -> backedUp::add).run(context -> {
            assertThat(context).hasNotFailed();
            assertThat(backedUp).containsExactly(Version.ZERO);
        });
    }

    @ParameterizedTest
    @CsvSource({
        "enabled=maybe, maybe",
        "target=two, 'two' is not a version",
        "baseline.version=v1, 'v1' is not a version",
        "lock-wait=-1s, must not be negative",
        "backup.keep=0, at least 1",
        "table=, name of 1 to 63 bytes",
        "encoding=klingon, klingon",
        "mode=sideways, sideways",
        "loctions=x, migrations.loctions"
    })
    void refusesABadProperty(String property, String reason) {
        runner.withPropertyValues("migrations." + property)
                .run(context -> assertThat(context).getFailure().hasStackTraceContaining(reason));
        assertThat(db.tables()).isEmpty();
    }

    @Test
    void aFailureIsExplainedInPlaceOfAStackTrace() {
        db.write("002_tags.sql", "\nCRATE TABLE tags (n);");

        runner.run(context -> {
            FailureAnalysis analysis = new MigrationFailureAnalyzer().analyze(context.getStartupFailure());
            assertThat(analysis.getDescription())
                    .startsWith("Migration 002_tags.sql failed at line 2: near \"CRATE\": syntax error")
                    .contains("2 | CRATE TABLE tags (n)", "the database is at version 1");
            assertThat(analysis.getAction()).isEqualTo("Correct the file and start again.");
        });
    }

    @Configuration(proxyBeanMethods = false)
    static class EarlyReaders {

        @Bean
        Integer byTemplate(JdbcTemplate jdbc) {
            return jdbc.queryForObject("SELECT n FROM t", Integer.class);
        }

        @Bean
        Integer byClient(JdbcClient jdbc) {
            return jdbc.sql("SELECT n FROM t").query(Integer.class).single();
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Circular {

        @Bean
        JavaMigration needy(JdbcTemplate jdbc) {
            return Code.migration("2", context -> jdbc.execute("SELECT 1"));
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class CircularThroughJpa {

        @Bean
        JavaMigration needy(EntityManagerFactory entities) {
            return Code.migration("2", context -> entities.createEntityManager().close());
        }
    }
}
