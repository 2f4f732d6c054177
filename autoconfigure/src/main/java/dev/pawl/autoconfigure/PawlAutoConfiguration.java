package dev.pawl.autoconfigure;

import dev.pawl.Migrator;
import javax.sql.DataSource;
import org.springframework.beans.factory.BeanFactoryInitializer;
import org.springframework.beans.factory.ListableBeanFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.LazyInitializationExcludeFilter;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.context.properties.EnableConfigurationProperties;
import org.springframework.boot.jdbc.SchemaManagement;
import org.springframework.boot.jdbc.SchemaManagementProvider;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.sql.init.dependency.DatabaseInitializationDependencyConfigurer;
import org.springframework.context.ApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Import;
import org.springframework.core.env.Environment;

/** Migrates the application's {@link DataSource} before anything else uses it. */
@AutoConfiguration(
        afterName = {
            "org.springframework.boot.autoconfigure.jdbc.DataSourceAutoConfiguration",
            "org.springframework.boot.jdbc.autoconfigure.DataSourceAutoConfiguration"
        })
@ConditionalOnBean(DataSource.class)
@Conditional(Conditions.Enabled.class)
@EnableConfigurationProperties(MigrationProperties.class)
@Import(DatabaseInitializationDependencyConfigurer.class)
public final class PawlAutoConfiguration {

    PawlAutoConfiguration() {}

    @Bean
    MigratorFactory migratorFactory(
            ApplicationContext context, MigrationProperties properties, MigrationEvents events) {
        new FlywayKeys(context.getEnvironment(), context.getClassLoader()).applyTo(properties);
        return new MigratorFactory(context, properties, events);
    }

    @Bean
    @ConditionalOnMissingBean
    @Conditional(Conditions.MainSet.class)
    Migrator migrator(MigratorFactory factory) {
        return factory.mainMigrator();
    }

    @Bean
    MigrationSets migrationSets(
            ObjectProvider<Migrator> main, MigratorFactory factory, MigrationProperties properties) {
        return new MigrationSets(main.getIfAvailable(), factory, properties);
    }

    @Bean
    MigrationEvents migrationEvents(ApplicationContext context) {
        return new MigrationEvents(context);
    }

    @Bean
    MigrationRunner migrationRunner(MigrationSets sets, MigrationEvents events, ApplicationContext context) {
        LogLevels levels =
                new LogLevels(context.getBeanProvider(LoggingSystem.class).getIfUnique());
        return new MigrationRunner(sets, events, levels, context.getClass().getName());
    }

    @Bean
    static LazyInitializationExcludeFilter eagerMigrationRunner() {
        return LazyInitializationExcludeFilter.forBeanTypes(MigrationRunner.class);
    }

    /** Boot orders only the beans that it knows to use a database. This puts the runner before all the others, too. */
    @Bean
    static BeanFactoryInitializer<ListableBeanFactory> earlyMigrationRunner() {
        return beans -> beans.getBean(MigrationRunner.class);
    }

    @Bean
    static RivalCheck migrationToolCheck(Environment environment) {
        return new RivalCheck(environment);
    }

    /** Without this, Hibernate's default for an embedded database would drop the migrated tables. */
    @Bean
    SchemaManagementProvider pawlSchemaManagement(ObjectProvider<MigrationSets> sets) {
        return dataSource ->
                sets.getObject().manages(dataSource) ? SchemaManagement.MANAGED : SchemaManagement.UNMANAGED;
    }
}
