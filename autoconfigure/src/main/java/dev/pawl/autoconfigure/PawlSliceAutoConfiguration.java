package dev.pawl.autoconfigure;

import static java.util.Objects.requireNonNull;

import dev.pawl.code.JavaMigration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistry;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurationPackages;
import org.springframework.context.annotation.ClassPathScanningCandidateComponentProvider;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.ImportBeanDefinitionRegistrar;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotationMetadata;
import org.springframework.core.type.filter.AssignableTypeFilter;
import org.springframework.stereotype.Component;

/** Gives a test slice the Java migrations that its filter leaves out with all other components. */
@AutoConfiguration(before = PawlAutoConfiguration.class)
@Import(PawlSliceAutoConfiguration.JavaMigrationScan.class)
final class PawlSliceAutoConfiguration {

    PawlSliceAutoConfiguration() {}

    record JavaMigrationScan(BeanFactory beans, Environment environment) implements ImportBeanDefinitionRegistrar {

        @Override
        public void registerBeanDefinitions(AnnotationMetadata importer, BeanDefinitionRegistry registry) {
            Set<String> present = new HashSet<>();
            for (String name : registry.getBeanDefinitionNames()) {
                present.add(String.valueOf(registry.getBeanDefinition(name).getBeanClassName()));
            }
            ClassPathScanningCandidateComponentProvider scanner =
                    new ClassPathScanningCandidateComponentProvider(false, environment);
            AssignableTypeFilter migrations = new AssignableTypeFilter(JavaMigration.class);
            scanner.addIncludeFilter(
                    (type, types) -> type.getAnnotationMetadata().isAnnotated(Component.class.getName())
                            && migrations.match(type, types));
            for (String root :
                    AutoConfigurationPackages.has(beans) ? AutoConfigurationPackages.get(beans) : List.<String>of()) {
                for (BeanDefinition found : scanner.findCandidateComponents(root)) {
                    String type = requireNonNull(found.getBeanClassName());
                    if (present.add(type)) {
                        registry.registerBeanDefinition(type, found);
                    }
                }
            }
        }
    }
}
