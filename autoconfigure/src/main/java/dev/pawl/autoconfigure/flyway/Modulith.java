package dev.pawl.autoconfigure.flyway;

import dev.pawl.autoconfigure.MigrationProperties;
import dev.pawl.internal.command.Dialects;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.source.Loader;
import dev.pawl.internal.takeover.ModuleSets;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/** Spring Modulith can run Flyway once for each module, with a folder and a history of its own. */
final class Modulith {

    private static final String KEY = "spring.modulith.runtime.flyway-enabled";

    private Modulith() {}

    static boolean isOn(Environment environment) {
        return Binder.get(environment).bind(KEY, Boolean.class).orElse(false);
    }

    /** As one set, the modules' versions would mix, and all but one history would be ignored. */
    static void requireSets(MigrationProperties properties, @Nullable ClassLoader classLoader) {
        if (!properties.getDatabases().isEmpty()) {
            return;
        }
        MigratorConfig config = MigratorConfig.of(properties, List.of());
        SortedSet<String> folders = ModuleSets.foldersIn(Loader.pathsIn(config, classLoader, Dialects.vendorFolders()));
        if (!folders.isEmpty()) {
            throw FindingCode.BAD_CONFIGURATION.failure(
                    KEY
                            + " gives each module a history of its own, which Pawl keeps as a migration set."
                            + " Nothing was migrated.",
                    "remove that key, and " + ModuleSets.advice(config, folders, Map.of()));
        }
    }
}
