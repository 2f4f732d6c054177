package dev.pawl.internal.flyway;

import static java.util.Objects.requireNonNull;

import dev.pawl.code.JavaMigration;
import dev.pawl.code.MigrationContext;
import dev.pawl.internal.model.MigratorConfig;
import org.flywaydb.core.api.MigrationVersion;
import org.jspecify.annotations.Nullable;
import org.springframework.util.ClassUtils;

/** One of Flyway's Java migrations as one of Pawl's. Without flyway-core this class can be named, but not made. */
public final class FlywayAdapter implements JavaMigration {

    /** The interface that it adapts. */
    public static final String TYPE = "org.flywaydb.core.api.migration.JavaMigration";

    private final org.flywaydb.core.api.migration.JavaMigration migration;
    private final @Nullable MigratorConfig config;

    public FlywayAdapter(Object migration) {
        this(migration, null);
    }

    private FlywayAdapter(Object migration, @Nullable MigratorConfig config) {
        this.migration = (org.flywaydb.core.api.migration.JavaMigration) migration;
        this.config = config;
    }

    /** It can run only once it knows the settings that it may ask for. */
    public FlywayAdapter with(MigratorConfig settings) {
        return new FlywayAdapter(migration, settings);
    }

    public String className() {
        return ClassUtils.getUserClass(migration).getName();
    }

    /** Empty for a repeatable migration. */
    @Override
    public String version() {
        MigrationVersion version = migration.getVersion();
        return version == null ? "" : version.getVersion();
    }

    @Override
    public String name() {
        return migration.getDescription();
    }

    /** Whether it stands for all earlier versions, and is meant only for a new database. */
    public boolean isBaseline() {
        for (Class<?> type = migration.getClass(); type != null; type = type.getSuperclass()) {
            if (type.getName().matches("org\\.flywaydb\\..*\\.BaselineJavaMigration")) {
                return true;
            }
        }
        return false;
    }

    /** As Flyway records it. */
    public @Nullable Integer declaredChecksum() {
        return migration.getChecksum();
    }

    /** A repeatable migration runs again when this changes, so it always has one. */
    @Override
    public @Nullable String checksum() {
        return declaredChecksum() == null && !version().isEmpty() ? null : String.valueOf(declaredChecksum());
    }

    @Override
    public boolean transactional() {
        return migration.canExecuteInTransaction();
    }

    @Override
    public void migrate(MigrationContext context) throws Exception {
        FlywaysContext.run(migration, context.connection(), requireNonNull(config));
    }
}
