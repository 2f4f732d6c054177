package dev.pawl.internal.command;

import static java.util.Objects.requireNonNull;

import dev.pawl.backup.BackupHook;
import dev.pawl.code.JavaMigration;
import dev.pawl.internal.dialect.Database;
import dev.pawl.internal.dialect.Dialect;
import dev.pawl.internal.jdbc.Connector;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.internal.source.Loader;
import dev.pawl.internal.source.Sources;
import java.util.List;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/** What a migrator was built from. */
public record MigratorParts(
        DataSource dataSource,
        MigratorConfig config,
        @Nullable ClassLoader classLoader,
        List<JavaMigration> javaMigrations,
        @Nullable BackupHook backupHook,
        Listeners listeners) {
    private static @Nullable Function<Object, MigratorParts> access;

    /** Migrator hands its parts over this way, since a public method would make them API. */
    public static void setAccess(Function<Object, MigratorParts> partsOfMigrator) {
        access = partsOfMigrator;
    }

    /** For Pawl's own packages that run commands beyond a Migrator's public ones. */
    public static MigratorParts of(Object migrator) {
        return requireNonNull(access).apply(migrator);
    }

    public <T> T connected(Database.Task<T> work) {
        return Connections.connect(Connector.of(dataSource, config), work);
    }

    /** Needs no database. */
    public Sources findSources(Dialect dialect) {
        return new Loader(config, dialect).load(classLoader, javaMigrations, Dialects.vendorFolders());
    }

    public Sources sourcesFor(Database database) {
        return findSources(database.dialect()).in(database);
    }
}
