package dev.pawl.autoconfigure;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.pawl.autoconfigure.actuate.MigrationsEndpoint;
import dev.pawl.autoconfigure.actuate.PawlEndpointAutoConfiguration;
import dev.pawl.migration.MigrationEvent;
import dev.pawl.support.Engine;
import dev.pawl.support.OnDatabases;
import dev.pawl.support.TestDatabase;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import javax.sql.DataSource;
import org.springframework.boot.actuate.health.Health;
import org.springframework.boot.actuate.health.HealthIndicator;
import org.springframework.boot.actuate.health.Status;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.test.context.FilteredClassLoader;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;
import org.springframework.context.ApplicationListener;
import org.springframework.context.event.EventListener;

class ObservingTest {

    private static ApplicationContextRunner runner(TestDatabase db) {
        db.write("001_t.sql", "CREATE TABLE t (n INT);");
        return new ApplicationContextRunner()
                .withConfiguration(
                        AutoConfigurations.of(PawlAutoConfiguration.class, PawlEndpointAutoConfiguration.class))
                .withBean(DataSource.class, db::direct)
                .withPropertyValues("migrations.locations=file:" + db.folder());
    }

    @OnDatabases
    void healthIsDownOnlyForTheApplicationsOwnMigrations(TestDatabase db) {
        runner(db).run(context -> {
            HealthIndicator indicator = context.getBean(HealthIndicator.class);
            assertThat(indicator.health())
                    .isEqualTo(Health.up().withDetail("version", "1").build());

            db.write("002_newer.sql", "INSERT INTO t VALUES (1); COMMIT; SELECT * FROM nowhere;");
            List<Status> underTheLock = new ArrayList<>();
            assertThatThrownBy(db.builder()
                            .backupHook(version ->
                                    underTheLock.add(indicator.health().getStatus()))
                            .build()::migrate)
                    .hasMessageContaining("half applied");
            assertThat(underTheLock).containsExactly(Status.UP);
            assertThat(indicator.health().getStatus()).isEqualTo(Status.UP);
            assertThat(indicator.health().getDetails()).containsEntry("newerUnfinished", List.of("002_newer.sql"));

            db.execute("DELETE FROM schema_migrations");
            assertThat(indicator.health().getStatus()).isEqualTo(Status.DOWN);
            assertThat(indicator.health().getDetails()).containsEntry("notApplied", List.of("001_t.sql"));
        });
    }

    @OnDatabases(Engine.SQLITE)
    void healthDoesNotWaitOutABusyFile(TestDatabase db) {
        runner(db.withUrlParameter("busy_timeout=10")).run(context -> {
            try (Connection migrator = db.direct().getConnection()) {
                migrator.createStatement().execute("BEGIN EXCLUSIVE");
                assertThat(context.getBean(HealthIndicator.class).health().getStatus())
                        .isEqualTo(Status.UNKNOWN);
            }
        });
    }

    @OnDatabases(Engine.SQLITE)
    void metersCountAppliedAndPendingAndTimeTheRun(TestDatabase db) {
        runner(db.write("002_b.sql", "").write("003_c.sql", ""))
                .withPropertyValues("migrations.target=1")
                .run(context -> {
                    MeterRegistry registry = new SimpleMeterRegistry();
                    context.getBean(MeterBinder.class).bindTo(registry);

                    assertThat(registry.get("migrations.applied").gauge().value())
                            .isEqualTo(1);
                    assertThat(registry.get("migrations.pending").gauge().value())
                            .isEqualTo(2);
                    assertThat(registry.get("migrations.run").functionTimer().count())
                            .isEqualTo(1);
                });
    }

    @OnDatabases(Engine.SQLITE)
    void eventsReachListenerBeansAndFailuresReachEarlyListeners(TestDatabase db) {
        runner(db)
                .withBean(Listener.class)
                .run(context -> assertThat(context.getBean(Listener.class).seen)
                        .extracting(event -> event.getClass().getSimpleName())
                        .containsExactly("RunStarted", "MigrationStarted", "MigrationApplied", "RunFinished"));

        List<Object> seen = new ArrayList<>();
        runner(db.write("002_b.sql", "oops"))
                .withInitializer(context -> context.addApplicationListener(ApplicationListener.forPayload(seen::add)))
                .run(context -> assertThat(context).getFailure().hasMessageContaining("002_b.sql"));
        assertThat(seen).last().isInstanceOf(MigrationEvent.RunFailed.class);
    }

    @OnDatabases(Engine.SQLITE)
    void eachPartObeysBootsSwitchesAndNeedsItsLibrary(TestDatabase db) {
        ApplicationContextRunner exposed =
                runner(db).withPropertyValues("management.endpoints.web.exposure.include=migrations");
        exposed.run(context -> assertThat(context).hasSingleBean(MigrationsEndpoint.class));

        runner(db).run(context -> assertThat(context).doesNotHaveBean(MigrationsEndpoint.class));
        exposed.withPropertyValues(
                        "management.endpoint.migrations.access=NONE", "management.health.migrations.enabled=false")
                .run(context -> assertThat(context)
                        .doesNotHaveBean(MigrationsEndpoint.class)
                        .doesNotHaveBean(HealthIndicator.class));
        exposed.withClassLoader(new FilteredClassLoader("io.micrometer", "org.springframework.boot.actuate"))
                .run(context -> assertThat(context)
                        .hasNotFailed()
                        .doesNotHaveBean("migrationMetrics")
                        .doesNotHaveBean("migrationsHealthIndicator"));
    }

    static class Listener {

        final List<MigrationEvent> seen = new ArrayList<>();

        @EventListener
        void on(MigrationEvent event) {
            seen.add(event);
        }
    }
}
