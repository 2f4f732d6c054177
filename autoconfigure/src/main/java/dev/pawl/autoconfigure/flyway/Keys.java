package dev.pawl.autoconfigure.flyway;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.ConfigurationPropertyState;
import org.springframework.core.env.Environment;

/** Reads the spring.flyway keys, in any of the spellings that Boot takes. */
final class Keys {

    static final String PREFIX = "spring.flyway.";

    private final Environment environment;
    private final Binder binder;

    Keys(Environment environment) {
        this.environment = environment;
        this.binder = Binder.get(environment);
    }

    boolean areSet() {
        return hasAnyAt("spring.flyway");
    }

    /** Whether that key of Pawl's is set, or any below it. */
    boolean isOverridden(String key) {
        return hasAnyAt("migrations." + key);
    }

    private boolean hasAnyAt(String key) {
        ConfigurationPropertyName name = ConfigurationPropertyName.of(key);
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            if (source.getConfigurationProperty(name) != null
                    || source.containsDescendantOf(name) == ConfigurationPropertyState.PRESENT) {
                return true;
            }
        }
        return false;
    }

    Optional<String> text(String key) {
        return Optional.ofNullable(binder.bind(PREFIX + key, String.class).orElse(null));
    }

    boolean flag(String key, boolean otherwise) {
        return binder.bind(PREFIX + key, Boolean.class).orElse(otherwise);
    }

    List<String> list(String key) {
        return binder.bind(PREFIX + key, Bindable.listOf(String.class)).orElse(List.of());
    }

    Map<String, String> map(String key) {
        return binder.bind(PREFIX + key, Bindable.mapOf(String.class, String.class))
                .orElse(Map.of());
    }
}
