package dev.pawl.autoconfigure.actuate;

import dev.pawl.autoconfigure.MigrationProperties;
import dev.pawl.autoconfigure.PawlAutoConfiguration;
import dev.pawl.internal.boot.Migrators;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.List;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

/** Adds the endpoint, the health indicator and the metrics, each where its library is present. */
@AutoConfiguration(after = PawlAutoConfiguration.class)
@ConditionalOnBean(Migrators.class)
public final class PawlEndpointAutoConfiguration {

    PawlEndpointAutoConfiguration() {}

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(
            name = "org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint")
    static class Endpoint {

        @Bean
        @ConditionalOnAvailableEndpoint
        MigrationsEndpoint migrationsEndpoint(Migrators sets) {
            return new MigrationsEndpoint(sets);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(
            name = "org.springframework.boot.actuate.autoconfigure.health.ConditionalOnEnabledHealthIndicator")
    static class HealthOnBoot3 {

        @Bean
        @ConditionalOnMissingBean(name = "migrationsHealthIndicator")
        @org.springframework.boot.actuate.autoconfigure.health.ConditionalOnEnabledHealthIndicator("migrations")
        org.springframework.boot.actuate.health.HealthIndicator migrationsHealthIndicator(Migrators sets) {
            return () -> {
                MigrationHealth health = MigrationHealth.of(sets);
                return org.springframework.boot.actuate.health.Health.status(health.status())
                        .withDetails(health.details())
                        .build();
            };
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.boot.health.contributor.HealthIndicator")
    static class HealthOnBoot4 {

        @Bean
        @ConditionalOnMissingBean(name = "migrationsHealthIndicator")
        @org.springframework.boot.health.autoconfigure.contributor.ConditionalOnEnabledHealthIndicator("migrations")
        org.springframework.boot.health.contributor.HealthIndicator migrationsHealthIndicator(Migrators sets) {
            return () -> {
                MigrationHealth health = MigrationHealth.of(sets);
                return org.springframework.boot.health.contributor.Health.status(health.status())
                        .withDetails(health.details())
                        .build();
            };
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "io.micrometer.core.instrument.binder.MeterBinder")
    static class Metrics {

        @Bean
        MeterBinder migrationMetrics(MigrationProperties properties, ObjectProvider<Migrators> sets) {
            return new MigrationMetrics(List.copyOf(properties.getDatabases().keySet()), sets);
        }
    }
}
