package dev.pawl.autoconfigure.flyway;

import dev.pawl.autoconfigure.MigrationProperties;
import dev.pawl.internal.command.Dialects;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.source.Loader;
import java.util.List;

/**
 * A Flyway that is still active beside Pawl. Which database it reaches cannot be told from the bean definitions, so
 * files that it may read too are Pawl's only if the application says so.
 */
record ActiveFlyway(FlywayBeans beans, Keys keys) {

    void refuseSharedFiles(MigrationProperties properties) {
        if (properties.hasConfiguredLocations()) {
            return;
        }
        for (String bean : beans.ofType(FlywaySetUp.FLYWAY_CLASS)) {
            if (mayReadDefaultLocation(bean) && hasFlywaysFiles(properties)) {
                throw FindingCode.BAD_CONFIGURATION.failure(
                        "Flyway is active through the bean " + bean + ", and Pawl would run the files in "
                                + properties.getLocations().get(0) + " as well. Pawl has migrated nothing.",
                        (beans.isSpringsOwn(bean)
                                        ? "remove Flyway from the dependencies, or set spring.flyway.enabled=false and"
                                                + " {migrations}.enabled=true."
                                        : "remove that bean, and set {migrations}.data-source and the other keys to"
                                                + " what it configures.")
                                + " If Flyway is to go on with another database, set {migrations}.locations to the"
                                + " files that are Pawl's.");
            }
        }
    }

    private boolean mayReadDefaultLocation(String bean) {
        List<String> locations = beans.isSpringsOwn(bean) ? keys.list("locations") : List.of();
        return locations.isEmpty()
                || locations.stream()
                        .anyMatch(
                                each -> each.strip().matches("(classpath\\*?:|.*resources)?/?db(/?|/migration(/.*)?)"));
    }

    private boolean hasFlywaysFiles(MigrationProperties properties) {
        MigratorConfig config = MigratorConfig.of(properties, List.of());
        return Loader.pathsIn(config, beans.beans().getBeanClassLoader(), Dialects.vendorFolders()).stream()
                .anyMatch(path -> path.matches("(.*/)?(V\\d[^/]*|R)__[^/]*"));
    }
}
