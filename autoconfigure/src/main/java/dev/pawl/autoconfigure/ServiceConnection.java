package dev.pawl.autoconfigure;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Method;
import java.util.List;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** The database that Docker Compose or Testcontainers has started. Its interface has another package in each Boot. */
final class ServiceConnection {

    private static final List<String> TYPES = List.of(
            "org.springframework.boot.autoconfigure.jdbc.JdbcConnectionDetails",
            "org.springframework.boot.jdbc.autoconfigure.JdbcConnectionDetails");

    private final ConfigurableListableBeanFactory beans;
    private @Nullable Class<?> type;
    private @Nullable String bean;

    ServiceConnection(ConfigurableListableBeanFactory beans) {
        this.beans = beans;
        for (String name : TYPES) {
            if (ClassUtils.isPresent(name, beans.getBeanClassLoader())) {
                type = ClassUtils.resolveClassName(name, beans.getBeanClassLoader());
                bean = Stream.of(beans.getBeanNamesForType(type, true, false))
                        .filter(this::isOfContainer)
                        .findFirst()
                        .orElse(null);
            }
        }
    }

    private boolean isOfContainer(String name) {
        Class<?> actual = beans.getType(name, false);
        return actual != null && actual.getName().matches(".*(Container|DockerCompose)ConnectionDetails.*");
    }

    boolean exists() {
        return bean != null;
    }

    /** For an application that has no DataSource to reach the container through. */
    void applyTo(MigrationProperties properties) {
        if (exists()
                && properties.getUrl() == null
                && beans.getBeanNamesForType(DataSource.class, true, false).length == 0) {
            properties.setUrl(ask("getJdbcUrl"));
            properties.setUsername(ask("getUsername"));
            properties.setPassword(ask("getPassword"));
        }
    }

    private @Nullable String ask(String getter) {
        Method method = ClassUtils.getMethod(requireNonNull(type), getter);
        return (String) ReflectionUtils.invokeMethod(method, beans.getBean(requireNonNull(bean)));
    }
}
