package dev.pawl.cli;

import dev.pawl.autoconfigure.MigrationProperties;
import dev.pawl.autoconfigure.MigrationSetProperties.Mode;
import dev.pawl.code.JavaMigration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.springframework.beans.BeanInstantiationException;
import org.springframework.beans.BeanUtils;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.BindHandler;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.UnboundConfigurationPropertiesException;
import org.springframework.boot.context.properties.bind.handler.NoUnboundElementsBindHandler;
import org.springframework.boot.context.properties.source.UnboundElementsSourceFilter;
import org.springframework.core.NestedExceptionUtils;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.util.ClassUtils;
import org.springframework.util.StringUtils;

/** The command line's words as properties, above those of the JVM and of the environment's variables. */
final class Arguments {

    private static final String PREFIX = "migrations.";
    private static final String JAVA_MIGRATIONS = PREFIX + "java-migrations";

    final StandardEnvironment environment = new StandardEnvironment();
    final MigrationProperties properties;
    final List<JavaMigration> javaMigrations = new ArrayList<>();

    /** Throws IllegalArgumentException, with a message that repeats no value which may be a secret. */
    Arguments(List<String> words) {
        Map<String, Object> values = new LinkedHashMap<>();
        for (int i = 0; i < words.size(); i++) {
            String[] pair = pairOf(words.get(i), i + 1);
            if (values.put(pair[0], pair[1]) != null) {
                throw new IllegalArgumentException(pair[0] + " is given twice. Write a list with commas.");
            }
        }
        for (String name : StringUtils.commaDelimitedListToSet((String) values.remove(JAVA_MIGRATIONS))) {
            javaMigrations.add(javaMigration(name.strip()));
        }
        environment.getPropertySources().addFirst(new MapPropertySource("arguments", values));
        properties = bind();
        if (properties.isEnabled()
                && properties.getUrl() == null
                && properties.getDatabases().isEmpty()) {
            throw new IllegalArgumentException("There is no database to migrate: --migrations.url is missing.");
        }
    }

    private static String[] pairOf(String word, int number) {
        if (modes().contains(word)) {
            return new String[] {PREFIX + "mode", word};
        }
        if (!word.matches("(?s)--\\w[^=]*=.*")) {
            throw new IllegalArgumentException("Argument " + number + " is neither --key=value nor one of the modes "
                    + String.join(", ", modes()) + ".");
        }
        String[] pair = word.substring(2).split("=", 2);
        return new String[] {pair[0].startsWith(PREFIX) ? pair[0] : PREFIX + pair[0], pair[1]};
    }

    static List<String> modes() {
        return Stream.of(Mode.values())
                .map(mode -> mode.name().toLowerCase(Locale.ROOT).replace('_', '-'))
                .toList();
    }

    private MigrationProperties bind() {
        try {
            BindHandler strict =
                    new NoUnboundElementsBindHandler(BindHandler.DEFAULT, new UnboundElementsSourceFilter());
            return Binder.get(environment).bindOrCreate("migrations", Bindable.of(MigrationProperties.class), strict);
        } catch (BindException e) {
            Throwable cause = NestedExceptionUtils.getMostSpecificCause(e);
            if (cause instanceof UnboundConfigurationPropertiesException unknown) {
                String keys = unknown.getUnboundProperties().stream()
                        .map(each -> each.getName().toString())
                        .collect(Collectors.joining(", "));
                throw new IllegalArgumentException("There is no such key: " + keys + ".", e);
            }
            Object key = e.getProperty() == null ? e.getName() : e.getProperty().getName();
            throw new IllegalArgumentException("The value of " + key + " is wrong: " + cause.getMessage(), e);
        }
    }

    private static JavaMigration javaMigration(String name) {
        try {
            return BeanUtils.instantiateClass(ClassUtils.forName(name, null), JavaMigration.class);
        } catch (ClassNotFoundException | LinkageError | BeanInstantiationException | IllegalArgumentException e) {
            throw new IllegalArgumentException(
                    name + " is not a JavaMigration on the class path with a constructor without parameters: " + e, e);
        }
    }
}
