package dev.pawl.autoconfigure;

import dev.pawl.autoconfigure.flyway.FlywaySetUp;
import dev.pawl.internal.model.FindingCode;
import java.util.List;
import java.util.Locale;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.AnnotatedBeanDefinition;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.core.env.Environment;
import org.springframework.core.type.MethodMetadata;
import org.springframework.util.ClassUtils;

/** Stops the start if Flyway or Liquibase is set to migrate the same DataSource, before either has done anything. */
record RivalCheck(Environment environment) implements BeanFactoryPostProcessor {

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory beans) {
        check(beans, "Flyway", FlywaySetUp.FLYWAY_CLASS);
        check(beans, "Liquibase", "liquibase.integration.spring.SpringLiquibase");
    }

    private void check(ConfigurableListableBeanFactory beans, String tool, String type) {
        if (!ClassUtils.isPresent(type, beans.getBeanClassLoader())) {
            return;
        }
        String key = tool.toLowerCase(Locale.ROOT);
        for (String bean :
                beans.getBeanNamesForType(ClassUtils.resolveClassName(type, beans.getBeanClassLoader()), true, false)) {
            if (sharesDataSource(beans, bean, tool, key)) {
                throw FindingCode.BAD_CONFIGURATION.failure(
                        tool + " is active on the same DataSource as Pawl, through the bean " + bean
                                + ". Nothing was migrated.",
                        "remove " + tool + " from the dependencies, or set spring." + key
                                + ".enabled=false and {migrations}.enabled=true. To stay with " + tool
                                + " for now, set {migrations}.enabled=false.");
            }
        }
    }

    /** Judged from the definitions, since creating such a bean may already migrate. */
    private boolean sharesDataSource(ConfigurableListableBeanFactory beans, String bean, String tool, String key) {
        List<String> dataSources = List.of(beans.getBeanNamesForType(DataSource.class, true, false));
        MethodMetadata origin = factoryMethod(beans, bean);
        if (origin == null || !origin.getDeclaringClassName().startsWith("org.springframework.boot.")) {
            return dataSources.size() == 1;
        }
        String url = environment.getProperty("spring." + key + ".url");
        if (url != null) {
            return url.equals(environment.getProperty("spring.datasource.url"))
                    || url.equals(environment.getProperty("migrations.url"));
        }
        String ours = environment.getProperty("migrations.data-source");
        for (String dataSource : dataSources) {
            MethodMetadata method = factoryMethod(beans, dataSource);
            if (method != null
                    && method.getAnnotations().stream()
                            .anyMatch(each -> each.getType().getSimpleName().equals(tool + "DataSource"))) {
                return ours == null ? isPrimary(beans, dataSource, dataSources) : ours.equals(dataSource);
            }
        }
        return ours == null || isPrimary(beans, ours, dataSources);
    }

    private static boolean isPrimary(ConfigurableListableBeanFactory beans, String dataSource, List<String> all) {
        return all.size() == 1
                || (beans.containsBeanDefinition(dataSource)
                        && beans.getBeanDefinition(dataSource).isPrimary());
    }

    private static @Nullable MethodMetadata factoryMethod(ConfigurableListableBeanFactory beans, String bean) {
        return beans.containsBeanDefinition(bean)
                        && beans.getBeanDefinition(bean) instanceof AnnotatedBeanDefinition annotated
                ? annotated.getFactoryMethodMetadata()
                : null;
    }
}
