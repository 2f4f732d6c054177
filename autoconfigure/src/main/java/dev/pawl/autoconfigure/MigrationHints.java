package dev.pawl.autoconfigure;

import dev.pawl.autoconfigure.flyway.FlywaySetUp;
import dev.pawl.internal.boot.MigrationSets;
import java.sql.CallableStatement;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.PreparedStatement;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.springframework.aot.hint.MemberCategory;
import org.springframework.aot.hint.RuntimeHints;
import org.springframework.aot.hint.TypeReference;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotContribution;
import org.springframework.beans.factory.aot.BeanFactoryInitializationAotProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/** Tells ahead-of-time processing what Pawl reaches by name: the configured locations, and a few JDBC types. */
final class MigrationHints implements BeanFactoryInitializationAotProcessor {

    @Override
    public BeanFactoryInitializationAotContribution processAheadOfTime(ConfigurableListableBeanFactory beans) {
        Environment environment = beans.getBean("environment", Environment.class);
        MigrationProperties properties = Binder.get(environment).bindOrCreate("migrations", MigrationProperties.class);
        if (beans.getBeanNamesForType(MigrationSets.class, true, false).length > 0) {
            new FlywaySetUp(environment, beans).applyTo(properties, false);
        }
        return (generation, code) -> register(generation.getRuntimeHints(), properties);
    }

    private static void register(RuntimeHints hints, MigrationProperties properties) {
        List<String> locations = new ArrayList<>(properties.getLocations());
        properties.getDatabases().values().forEach(set -> locations.addAll(set.getLocations()));
        for (String location : locations) {
            String path = location.replaceFirst("^(optional:)?(classpath\\*?:)?/?", "")
                    .replace("{vendor}", "*")
                    .replaceFirst("/$", "");
            if (!path.contains(":")) {
                hints.resources().registerPattern(path + "/**");
            }
        }
        Class<?>[] proxied = {
            Connection.class, Statement.class, PreparedStatement.class, CallableStatement.class, DatabaseMetaData.class
        };
        for (Class<?> type : proxied) {
            hints.proxies().registerJdkProxy(type);
        }
        hints.reflection()
                .registerType(TypeReference.of("com.zaxxer.hikari.HikariConfig"), MemberCategory.INVOKE_PUBLIC_METHODS);
    }
}
