package dev.pawl.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration;
import org.springframework.boot.autoconfigure.jdbc.JdbcConnectionDetails;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.jdbc.datasource.LazyConnectionDataSourceProxy;
import org.springframework.jdbc.datasource.TransactionAwareDataSourceProxy;

class MigrationSetsTest {

    private final TestDatabase main = new TestDatabase(Engine.SQLITE).write("001_t.sql", "CREATE TABLE t (n);");
    private final TestDatabase audit =
            new TestDatabase(Engine.SQLITE).write("001_trail.sql", "CREATE TABLE trail (n);");

    private final ApplicationContextRunner bare =
            new ApplicationContextRunner().withConfiguration(AutoConfigurations.of(PawlAutoConfiguration.class));
    private final ApplicationContextRunner runner =
            bare.withPropertyValues("migrations.locations=file:" + main.folder());
    private final String auditLocations = "migrations.databases.audit.locations=file:" + audit.folder();

    @AfterEach
    void close() {
        main.close();
        audit.close();
    }

    private ApplicationContextRunner twoDataSources(ApplicationContextRunner base, boolean primary) {
        return base.withBean("mainSource", DataSource.class, main::direct, definition -> definition.setPrimary(primary))
                .withBean("auditSource", DataSource.class, audit::direct)
                .withPropertyValues(auditLocations, "migrations.databases.audit.data-source=auditSource");
    }

    @Test
    void eachSetMigratesItsDataSourceInTimeForItsBeans() {
        twoDataSources(runner, true)
                .withBean("seen", String.class, () -> main.tables() + " " + audit.tables())
                .run(context -> assertThat(context).getBean("seen").isEqualTo("t trail"));
    }

    @Test
    void twoSetsMayShareADataSourceButNotATable() {
        ApplicationContextRunner shared =
                runner.withBean(DataSource.class, main::direct).withPropertyValues(auditLocations);
        shared.run(context ->
                assertThat(context).getFailure().hasMessageContaining("Two migration sets keep their history"));

        shared.withPropertyValues("migrations.databases.audit.table=audit_history")
                .run(context -> assertThat(context).hasNotFailed());
        assertThat(main.tables()).isEqualTo("audit_history t trail");
    }

    @Test
    void severalDataSourcesAndNoPrimaryGetAClearMessage() {
        twoDataSources(runner, false)
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessageContainingAll(
                                "none is primary", "mainSource, auditSource", "migrations.data-source"));

        twoDataSources(bare, false).run(context -> {
            assertThat(context).hasNotFailed();
            assertThat(main.tables() + audit.tables()).isEqualTo("trail");
        });
        twoDataSources(runner, false)
                .withPropertyValues("migrations.data-source=mainSource")
                .run(context -> {
                    assertThat(context).hasNotFailed();
                    assertThat(main.tables()).isEqualTo("t");
                });
    }

    @Test
    void aSetsFaultsAreWordedInItsOwnKeys() {
        twoDataSources(runner, true)
                .withPropertyValues("migrations.databases.audit.data-source=typo")
                .run(context -> assertThat(context).getFailure().hasMessageContaining("no DataSource bean named typo"));
        audit.migrate();
        audit.write("001_trail.sql", "SELECT 1;");

        twoDataSources(runner, true)
                .run(context -> assertThat(context)
                        .getFailure()
                        .hasMessageContainingAll(
                                "In the migration set audit", "--migrations.databases.audit.repair.version=1"));
    }

    @Test
    void aModeThatWritesNothingHoldsForEverySet() {
        main.migrate();

        twoDataSources(runner, true)
                .withPropertyValues("migrations.mode=validate")
                .run(context -> assertThat(context).getFailure().hasMessageContaining("Pending: 001_trail.sql"));
        assertThat(audit.tables()).isEmpty();
    }

    @Test
    void aSetsBaselineDoesNotTakeAnotherSetsNewTablesForAnOldDatabase() {
        runner.withBean(DataSource.class, main::direct)
                .withPropertyValues(
                        auditLocations,
                        "migrations.databases.audit.table=audit_history",
                        "migrations.databases.audit.baseline.version=1")
                .run(context -> {
                    assertThat(context).hasNotFailed();
                    assertThat(main.tables()).contains("trail");
                });
    }

    @Test
    void aPlanForOneSetMigratesNoOther() {
        twoDataSources(runner, true)
                .withPropertyValues("migrations.databases.audit.mode=plan")
                .run(context -> assertThat(context).getFailure().hasRootCauseInstanceOf(ProcessEnd.Finished.class));
        twoDataSources(bare, false)
                .withPropertyValues("migrations.mode=restore")
                .run(context ->
                        assertThat(context).getFailure().hasMessageContaining("migrations.databases.audit.mode"));

        assertThat(main.tables() + audit.tables()).isEmpty();
    }

    @Test
    void aSetsFolderMayNotLieInAnothers() {
        twoDataSources(runner, true)
                .withPropertyValues("migrations.databases.audit.locations=file:" + main.folder() + "/audit")
                .run(context -> assertThat(context).getFailure().hasMessageContaining("one inside the other"));
    }

    @Test
    void aMainSetWithNothingToItLeavesThePrimaryDatabaseAlone() {
        main.execute("CREATE TABLE managed_elsewhere (n)");

        twoDataSources(bare, true).run(context -> assertThat(context).hasNotFailed());

        assertThat(audit.tables()).isEqualTo("trail");
        assertThat(main.query("SELECT name FROM sqlite_master")).isEqualTo("managed_elsewhere");
        assertThat(main.home().toFile().list()).containsExactlyInAnyOrder("app.db", "migrations");
    }

    @OnDatabases
    void wrappedAndLazyDataSourcesWork(TestDatabase db) {
        runner.withBean(
                        DataSource.class,
                        () -> new TransactionAwareDataSourceProxy(new LazyConnectionDataSourceProxy(db.pool())))
                .withPropertyValues("migrations.locations=file:"
                        + db.write("001_t.sql", "CREATE TABLE t (n INT);").folder())
                .run(context -> {
                    assertThat(context).hasNotFailed();
                    assertThat(db.tables()).isEqualTo("t");
                });
    }

    /** Docker Compose and Testcontainers supply their connection in this way. */
    @Test
    void aServiceConnectionWorks() {
        JdbcConnectionDetails details = new JdbcConnectionDetails() {
            @Override
            public String getUsername() {
                return "";
            }

            @Override
            public String getPassword() {
                return "";
            }

            @Override
            public String getJdbcUrl() {
                return main.url();
            }
        };

        runner.withConfiguration(AutoConfigurations.of(DataSourceAutoConfiguration.class))
                .withBean(JdbcConnectionDetails.class, () -> details)
                .run(context -> {
                    assertThat(context).hasNotFailed();
                    assertThat(main.tables()).isEqualTo("t");
                });
    }
}
