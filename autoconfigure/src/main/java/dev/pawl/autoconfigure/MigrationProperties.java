package dev.pawl.autoconfigure;

import java.util.LinkedHashMap;
import java.util.Map;
import org.springframework.boot.context.properties.ConfigurationProperties;

/** The {@code migrations.*} keys: those of the main migration set, and any further sets. */
@ConfigurationProperties(prefix = "migrations", ignoreUnknownFields = false)
public class MigrationProperties extends MigrationSetProperties {

    /** Further migration sets by name, each with any of the keys of the main one. */
    private final Map<String, MigrationSetProperties> databases = new LinkedHashMap<>();

    public Map<String, MigrationSetProperties> getDatabases() {
        return databases;
    }
}
