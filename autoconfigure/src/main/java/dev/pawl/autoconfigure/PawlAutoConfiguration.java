package dev.pawl.autoconfigure;

import dev.pawl.Migrator;
import dev.pawl.backup.BackupHook;
import javax.sql.DataSource;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.LazyInitializationExcludeFilter;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.sql.init.dependency.DatabaseInitializationDependencyConfigurer;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.core.io.ResourceLoader;

/** Migrates the application's {@link DataSource} before anything else uses it. */
@AutoConfiguration(
        afterName = {
            "org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration",
            "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration"
        })
@ConditionalOnBean(DataSource.class)
@ConditionalOnProperty(name = "migrations.enabled", matchIfMissing = true)
@EnableConfigurationProperties(MigrationProperties.class)
@Import(DatabaseInitializationDependencyConfigurer.class)
public final class PawlAutoConfiguration {

    PawlAutoConfiguration() {}

    @Bean
    @ConditionalOnMissingBean
    Migrator migrator(
            DataSource dataSource,
            MigrationProperties properties,
            ResourceLoader resources,
            ObjectProvider<BackupHook> backupHook) {
        return Migrator.builder(dataSource)
                .settings(properties)
                .classLoader(resources.getClassLoader())
                .backupHook(backupHook.getIfAvailable())
                .build();
    }

    @Bean
    MigrationRunner migrationRunner(Migrator migrator, MigrationProperties properties) {
        return new MigrationRunner(migrator, properties);
    }

    @Bean
    static LazyInitializationExcludeFilter eagerMigrationRunner() {
        return LazyInitializationExcludeFilter.forBeanTypes(MigrationRunner.class);
    }
}
