package dev.pawl.autoconfigure.actuate;

import dev.pawl.Migrator;
import dev.pawl.autoconfigure.MigrationProperties;
import dev.pawl.autoconfigure.PawlAutoConfiguration;
import org.springframework.boot.actuate.autoconfigure.endpoint.condition.ConditionalOnAvailableEndpoint;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.context.annotation.Bean;

/** Adds {@code /actuator/migrations} where the actuator is present and exposes it. */
@AutoConfiguration(after = PawlAutoConfiguration.class)
@ConditionalOnClass(ConditionalOnAvailableEndpoint.class)
@ConditionalOnBean({Migrator.class, MigrationProperties.class})
public final class PawlEndpointAutoConfiguration {

    PawlEndpointAutoConfiguration() {}

    @Bean
    @ConditionalOnAvailableEndpoint
    MigrationsEndpoint migrationsEndpoint(Migrator migrator) {
        return new MigrationsEndpoint(migrator);
    }
}
