package dev.pawl.autoconfigure;

import dev.pawl.Migrator;
import dev.pawl.backup.BackupHook;
import dev.pawl.code.JavaMigration;
import dev.pawl.internal.model.FindingCode;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeansException;
import org.springframework.beans.factory.BeanCurrentlyInCreationException;
import org.springframework.context.ApplicationContext;

/** Builds the migrator of each set from the properties and the application's beans. */
final class MigratorFactory {

    static final String MAIN = "";

    private final ApplicationContext context;
    private final MigrationProperties properties;
    private final MigrationEvents events;
    private @Nullable Migrator builtMain;

    MigratorFactory(ApplicationContext context, MigrationProperties properties, MigrationEvents events) {
        this.context = context;
        this.properties = properties;
        this.events = events;
    }

    Migrator mainMigrator() {
        builtMain = builder(MAIN, properties)
                .backupHook(context.getBeanProvider(BackupHook.class).getIfAvailable())
                .build();
        return builtMain;
    }

    /** Whether the main set exists only by default, with nothing said about it and nothing to apply. */
    boolean isUnused(@Nullable Migrator main) {
        if (properties.hasConfiguredLocations() || properties.getDataSource() != null) {
            return false;
        }
        return main == null
                || (main.equals(builtMain)
                        && javaMigrations(MAIN).isEmpty()
                        && !context.getResource(properties.getLocations().get(0))
                                .exists());
    }

    Migrator furtherMigrator(String name, MigrationSetProperties set) {
        if (!set.hasConfiguredLocations()) {
            throw FindingCode.BAD_CONFIGURATION.failure(
                    "The migration set " + name + " has no locations.",
                    "set " + prefix(name) + "locations, outside the main set's folders.");
        }
        refuseNesting(name, set);
        return builder(name, set).build();
    }

    /** A location includes its subfolders, so the outer set would run the inner one's files as well. */
    private void refuseNesting(String name, MigrationSetProperties set) {
        List<String> others = new ArrayList<>(properties.getLocations());
        properties.getDatabases().values().stream()
                .filter(other -> !other.equals(set))
                .forEach(other -> others.addAll(other.getLocations()));
        for (String ours : set.getLocations()) {
            for (String theirs : others) {
                // Each begins with the other only if they are the same.
                if (folder(ours).startsWith(folder(theirs)) != folder(theirs).startsWith(folder(ours))) {
                    throw FindingCode.BAD_CONFIGURATION.failure(
                            "The location " + ours + " of the migration set " + name + " and another set's, " + theirs
                                    + ", lie one inside the other.",
                            "put the folders side by side, since a location includes its subfolders.");
                }
            }
        }
    }

    private static String folder(String location) {
        return location.replaceFirst("^(optional:)?(classpath\\*?:/?)?", "").replaceFirst("/?$", "/");
    }

    private Migrator.Builder builder(String name, MigrationSetProperties set) {
        return Migrator.builder(dataSource(name, set))
                .settings(set)
                .classLoader(context.getClassLoader())
                .javaMigrations(javaMigrations(name).toArray(JavaMigration[]::new))
                .listener(events::publish)
                .migrationSet(name, neighbours(name, set));
    }

    private DataSource dataSource(String name, MigrationSetProperties set) {
        String bean = set.getDataSource();
        DataSource unique =
                bean == null ? context.getBeanProvider(DataSource.class).getIfUnique() : null;
        if (unique != null) {
            return unique;
        }
        if (bean != null && context.containsBean(bean) && context.isTypeMatch(bean, DataSource.class)) {
            return context.getBean(bean, DataSource.class);
        }
        String fault = bean == null
                ? "There are several DataSource beans and none is primary"
                : "There is no DataSource bean named " + bean;
        String beans = String.join(", ", context.getBeanNamesForType(DataSource.class));
        throw FindingCode.BAD_CONFIGURATION.failure(
                fault + ", so it is not clear which to migrate. The beans are " + beans + ".",
                "set " + prefix(name) + "data-source to one of these names"
                        + (bean == null ? ", or mark one as @Primary." : "."));
    }

    /** The history tables of the other sets that migrate the same database. */
    private List<String> neighbours(String name, MigrationSetProperties set) {
        Map<String, MigrationSetProperties> others = new LinkedHashMap<>(properties.getDatabases());
        if (properties.getDataSource() != null
                || context.getBeanProvider(DataSource.class).getIfUnique() != null) {
            others.put(MAIN, properties);
        }
        others.remove(name);
        List<String> tables = new ArrayList<>();
        others.forEach((otherName, other) -> {
            if (other.isEnabled()
                    && dataSource(otherName, other).equals(dataSource(name, set))
                    && Objects.equals(other.getSchema(), set.getSchema())
                    && Objects.equals(other.getUrl(), set.getUrl())) {
                tables.add(other.getTable());
            }
        });
        if (tables.contains(set.getTable())) {
            throw FindingCode.BAD_CONFIGURATION.failure(
                    "Two migration sets keep their history in the table " + set.getTable() + " of one database.",
                    "give each set under {migrations}.databases a table or a data-source of its own.");
        }
        return tables;
    }

    /** By name, since asking for all beans of a type passes over one that is being created. */
    private List<JavaMigration> javaMigrations(String set) {
        List<JavaMigration> migrations = new ArrayList<>();
        for (String bean : context.getBeanNamesForType(JavaMigration.class)) {
            JavaMigration migration = javaMigration(bean);
            String wanted = migration.migrationSet();
            if (!wanted.equals(MAIN) && !properties.getDatabases().containsKey(wanted)) {
                throw FindingCode.BAD_CONFIGURATION.failure(
                        "The Java migration " + bean + " belongs to the set " + wanted + ", which is not configured.",
                        "add " + prefix(wanted) + "locations, or correct its migrationSet().");
            }
            if (wanted.equals(set)) {
                migrations.add(migration);
            }
        }
        return migrations;
    }

    private JavaMigration javaMigration(String bean) {
        try {
            return context.getBean(bean, JavaMigration.class);
        } catch (BeansException e) {
            if (!e.contains(BeanCurrentlyInCreationException.class)
                    && !String.valueOf(e.getMostSpecificCause().getMessage()).contains("Circular depends-on")) {
                throw e;
            }
            throw FindingCode.BAD_CONFIGURATION.failure(
                    "The Java migration " + bean + " needs a bean that itself waits for the migrations, as"
                            + " JdbcTemplate, JdbcClient, JPA and repositories do. Neither can come first.",
                    "remove that dependency, and reach the database through context.jdbc() or context.connection().");
        }
    }

    static String prefix(String set) {
        return set.equals(MAIN) ? "migrations." : "migrations.databases." + set + ".";
    }
}
