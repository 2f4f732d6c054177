package dev.pawl.autoconfigure.flyway;

import dev.pawl.autoconfigure.MigrationProperties;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.apache.commons.logging.LogFactory;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.MapConfigurationPropertySource;
import org.springframework.util.ClassUtils;

/** Turns the spring.flyway keys into those of Pawl's that mean the same, wherever these are not set themselves. */
final class Equivalents {

    /** The keys whose value stays as it is, each with its equivalent. */
    private static final List<String> PLAIN = List.of(
            "table adopt-from",
            "encoding encoding",
            "out-of-order out-of-order",
            "placeholder-replacement placeholder-replacement",
            "connect-retries connection.retries",
            "sql-migration-prefix naming.versioned-prefix",
            "repeatable-sql-migration-prefix naming.repeatable-prefix",
            "sql-migration-separator naming.separator",
            "placeholder-prefix naming.placeholder-prefix",
            "placeholder-suffix naming.placeholder-suffix",
            "placeholder-separator naming.placeholder-separator");

    private static final String SECRET = "url|password|(placeholders|connection\\.(init-sqls|jdbc-properties))\\[.*";

    private final Keys keys;
    private final MigrationProperties properties;
    private final @Nullable ClassLoader classLoader;
    private final Map<String, String> equivalents = new LinkedHashMap<>();

    Equivalents(Keys keys, MigrationProperties properties, @Nullable ClassLoader classLoader) {
        this.keys = keys;
        this.properties = properties;
        this.classLoader = classLoader;
    }

    /** Takes the name of the bean that is marked as Flyway's DataSource, if there is one. */
    void apply(@Nullable String dataSource, boolean hasServiceConnection) {
        for (String pair : PLAIN) {
            String[] names = pair.split(" ", 2);
            keys.text(names[0]).ifPresent(value -> put(names[1], value));
        }
        if (dataSource != null) {
            put("data-source", dataSource);
        } else if (!hasServiceConnection) {
            translateLogin();
        }
        translateConnection();
        translateFiles();
        translateSchemas();
        translateChecks();
        if (!equivalents.isEmpty()) {
            bindAndLog();
        }
    }

    private void put(String key, String value) {
        if (!keys.isOverridden(key)) {
            equivalents.put(key, value);
        }
    }

    private void putEntries(String key, Map<String, String> entries, Map<String, String> own) {
        entries.forEach((name, value) -> {
            if (!own.containsKey(name)) {
                equivalents.put(key + "[" + name + "]", value);
            }
        });
    }

    private void translateLogin() {
        keys.text("url").ifPresent(url -> put("url", url));
        keys.text("user").ifPresent(user -> put("username", user));
        // Boot ignores a password that has no URL or user to go with.
        if (keys.text("url").or(() -> keys.text("user")).isPresent()
                || keys.isOverridden("url")
                || keys.isOverridden("username")) {
            keys.text("password").ifPresent(password -> put("password", password));
        }
    }

    private void translateConnection() {
        // Boot takes a bare number for seconds here.
        keys.text("connect-retries-interval")
                .ifPresent(time -> put("connection.retries-interval", time.matches("\\d+") ? time + "s" : time));
        List<String> initSqls = keys.isOverridden("connection.init-sqls") ? List.of() : keys.list("init-sqls");
        for (int i = 0; i < initSqls.size(); i++) {
            equivalents.put("connection.init-sqls[" + i + "]", initSqls.get(i));
        }
        putEntries(
                "connection.jdbc-properties",
                keys.map("jdbc-properties"),
                properties.getConnection().getJdbcProperties());
    }

    private void translateFiles() {
        // Flyway passes over a missing location unless told otherwise.
        String optional = keys.flag("fail-on-missing-locations", false) ? "" : "optional:";
        putList(
                "locations",
                keys.list("locations").stream()
                        .map(each -> optional + each.replaceFirst("^filesystem:", "file:"))
                        .toList());
        putList("naming.suffixes", keys.list("sql-migration-suffixes"));
        putEntries("placeholders", keys.map("placeholders"), properties.getPlaceholders());
        keys.text("target").ifPresent(target -> put("target", target.replace('_', '.')));
    }

    private void putList(String key, List<String> values) {
        if (!values.isEmpty()) {
            put(key, String.join(",", values));
        }
    }

    private void translateSchemas() {
        List<String> schemas = new ArrayList<>(keys.list("schemas"));
        keys.text("default-schema").or(() -> schemas.stream().findFirst()).ifPresent(schema -> {
            put("schema", schema);
            schemas.remove(schema);
        });
        putList("other-schemas", schemas);
        if (equivalents.containsKey("schema") && ClassUtils.isPresent("org.h2.Driver", classLoader)) {
            put("keep-schema-case", "true");
        }
    }

    private void translateChecks() {
        if (keys.flag("baseline-on-migrate", false) && !keys.isOverridden("baseline")) {
            put("baseline.version", keys.text("baseline-version").orElse("1").replace('_', '.'));
        }
        boolean validates = keys.flag("validate-on-migrate", true);
        if (!validates) {
            put("allow-changed", "true");
        }
        if (!validates || ignores("future")) {
            put("allow-newer", "true");
        }
        if (!validates || ignores("missing")) {
            put("allow-missing", "true");
        }
    }

    private boolean ignores(String state) {
        return keys.list("ignore-migration-patterns").stream()
                .anyMatch(pattern -> pattern.strip().matches("(?i)(\\*|versioned):" + state));
    }

    private void bindAndLog() {
        MapConfigurationPropertySource source = new MapConfigurationPropertySource();
        StringBuilder message = new StringBuilder("Using the spring.flyway keys. Their equivalent is:");
        equivalents.forEach((key, value) -> {
            source.put("migrations." + key, value);
            message.append("\n    migrations.").append(key).append('=').append(key.matches(SECRET) ? "..." : value);
        });
        new Binder(source).bind("migrations", Bindable.ofInstance(properties));
        LogFactory.getLog(Equivalents.class).info(message);
    }
}
