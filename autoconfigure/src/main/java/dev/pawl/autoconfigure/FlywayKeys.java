package dev.pawl.autoconfigure;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Findings;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;

/** Lets the spring.flyway keys serve once Flyway itself is gone or off, wherever no migrations key says otherwise. */
final class FlywayKeys {

    static final String FLYWAY_CLASS = "org.flywaydb.core.Flyway";

    private static final String PREFIX = "spring.flyway.";

    private static final String TRANSLATED = "enabled locations table schemas default-schema placeholders"
            + " placeholder-replacement encoding target out-of-order baseline-on-migrate baseline-version"
            + " url user password fail-on-missing-locations";

    /** Keys that bear on Flyway's other commands, its logging or its waiting, and not on what is migrated. */
    private static final String WITHOUT_EFFECT = "baseline-description batch check-location clean-disabled"
            + " connect-retries connect-retries-interval driver-class-name installed-by lock-retry-count loggers"
            + " mixed output-query-results postgresql.transactional-lock stream validate-migration-naming";

    /** Keys that are harmless while they have Flyway's default, which is also what Pawl does. */
    private static final String AT_DEFAULT = "clean-on-validation-error=false create-schemas=true detect-encoding=false"
            + " execute-in-transaction=true group=false placeholder-prefix=${ placeholder-separator=:"
            + " placeholder-suffix=} repeatable-sql-migration-prefix=R skip-default-callbacks=false"
            + " skip-default-resolvers=false skip-executing-migrations=false sql-migration-prefix=V"
            + " sql-migration-separator=__ sql-migration-suffixes=.sql validate-on-migrate=true";

    private final Environment environment;
    private final Binder binder;
    private final boolean flywayIsGone;
    private final Map<String, String> equivalents = new LinkedHashMap<>();

    FlywayKeys(Environment environment, @Nullable ClassLoader classLoader) {
        this.environment = environment;
        this.binder = Binder.get(environment);
        this.flywayIsGone = !ClassUtils.isPresent(FLYWAY_CLASS, classLoader);
    }

    boolean isEnabled() {
        boolean enabled = !flywayIsGone || flag("enabled", true);
        if (!enabled) {
            LogFactory.getLog(FlywayKeys.class)
                    .info("spring.flyway.enabled=false turns Pawl off; its equivalent is migrations.enabled=false");
        }
        return enabled;
    }

    void applyTo(MigrationProperties properties) {
        boolean flywayIsOff = flywayIsGone || !flag("enabled", true);
        List<ConfigurationPropertyName> names = flywayIsOff ? namesBelow("spring.flyway") : List.of();
        if (names.isEmpty()) {
            return;
        }
        refuseThoseThatMatter(names);
        translate(properties);
        equivalents.keySet().removeIf(key -> !key.startsWith("placeholders") && isOverridden(key));
        MapConfigurationPropertySource source = new MapConfigurationPropertySource();
        StringBuilder message = new StringBuilder("Using the spring.flyway keys. Their equivalent is:");
        equivalents.forEach((key, value) -> {
            source.put("migrations." + key, value);
            boolean secret = key.startsWith("placeholders") || key.equals("password") || key.equals("url");
            message.append("\n    migrations.").append(key).append('=').append(secret ? "..." : value);
        });
        new Binder(source).bind("migrations", Bindable.ofInstance(properties));
        if (!equivalents.isEmpty()) {
            LogFactory.getLog(FlywayKeys.class).info(message);
        }
    }

    private void translate(MigrationProperties properties) {
        for (String key : List.of("placeholder-replacement", "encoding", "target", "out-of-order", "url", "password")) {
            text(key).ifPresent(value -> equivalents.put(key, value));
        }
        text("user").ifPresent(user -> equivalents.put("username", user));
        text("table").ifPresent(table -> equivalents.put("adopt-from", table));
        // Flyway passes over a missing location unless told otherwise.
        String optional = flag("fail-on-missing-locations", false) ? "" : "optional:";
        List<String> locations = list("locations").stream()
                .map(each -> optional + each.replaceFirst("^filesystem:", "file:"))
                .toList();
        if (!locations.isEmpty()) {
            equivalents.put("locations", String.join(",", locations));
        }
        List<String> schemas = new ArrayList<>(list("schemas"));
        text("default-schema")
                .or(() -> schemas.stream().findFirst())
                .ifPresent(schema -> equivalents.put("schema", schema));
        schemas.remove(equivalents.get("schema"));
        if (!schemas.isEmpty()) {
            equivalents.put("other-schemas", String.join(",", schemas));
        }
        if (flag("baseline-on-migrate", false) && !isOverridden("baseline")) {
            equivalents.put(
                    "baseline.version", text("baseline-version").orElse("1").replace('_', '.'));
        }
        binder.bind(PREFIX + "placeholders", Bindable.mapOf(String.class, String.class))
                .orElse(Map.of())
                .forEach((name, value) -> {
                    if (!properties.getPlaceholders().containsKey(name)) {
                        equivalents.put("placeholders[" + name + "]", value);
                    }
                });
    }

    private void refuseThoseThatMatter(List<ConfigurationPropertyName> names) {
        Map<String, String> accepted = new HashMap<>();
        for (String entry : (TRANSLATED + " " + WITHOUT_EFFECT + " " + AT_DEFAULT).split(" ", -1)) {
            String[] pair = entry.split("=", 2);
            accepted.put(uniform(PREFIX + pair[0]), pair.length == 2 ? pair[1] : "");
        }
        ConfigurationPropertyName placeholders = ConfigurationPropertyName.of(PREFIX + "placeholders");
        List<Finding> problems = new ArrayList<>();
        for (ConfigurationPropertyName name : names) {
            String required = accepted.get(uniform(name.toString()));
            boolean harmless = required != null
                    && (required.isEmpty()
                            || required.equals(
                                    binder.bind(name, Bindable.of(String.class)).orElse("")));
            if (!harmless && !placeholders.isAncestorOf(name)) {
                problems.add(FindingCode.BAD_CONFIGURATION.error(
                        name + " would change what Flyway migrates, and Pawl has nothing like it.",
                        "remove the key, once you have checked that the migrations do not depend on it."));
            }
        }
        if (!text("target").orElse("").matches("(?i)latest|[\\d.]*") && !isOverridden("target")) {
            problems.add(FindingCode.BAD_CONFIGURATION.error(
                    "spring.flyway.target is not a version.", "set {migrations}.target to one, or remove the key."));
        }
        for (String location : list("locations")) {
            if (location.matches("(?!classpath|file)\\w+:.*") && !isOverridden("locations")) {
                problems.add(FindingCode.BAD_CONFIGURATION.error(
                        "spring.flyway.locations has " + location + ", which Pawl cannot read.",
                        "put those files on the class path or the file system."));
            }
        }
        Findings.requireNone(problems);
    }

    /** Environment variables put dots where a key has dashes, and list items end in a number. */
    private static String uniform(String key) {
        return key.replaceAll("[^a-z]", "");
    }

    private boolean isOverridden(String key) {
        return !namesBelow("migrations." + key).isEmpty();
    }

    /** The key itself if it is set, and all that are set below it. */
    private List<ConfigurationPropertyName> namesBelow(String key) {
        Set<ConfigurationPropertyName> names = new LinkedHashSet<>();
        ConfigurationPropertyName parent = ConfigurationPropertyName.of(key);
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            if (source.getConfigurationProperty(parent) != null) {
                names.add(parent);
            }
            if (source instanceof IterableConfigurationPropertySource iterable) {
                iterable.stream().filter(parent::isAncestorOf).forEach(names::add);
            }
        }
        return List.copyOf(names);
    }

    private Optional<String> text(String key) {
        return Optional.ofNullable(binder.bind(PREFIX + key, String.class).orElse(null));
    }

    private boolean flag(String key, boolean otherwise) {
        return binder.bind(PREFIX + key, Boolean.class).orElse(otherwise);
    }

    private List<String> list(String key) {
        return binder.bind(PREFIX + key, Bindable.listOf(String.class)).orElse(List.of());
    }
}
