package dev.pawl.autoconfigure.actuate;

import dev.pawl.Migrator;
import dev.pawl.internal.boot.MigrationSets;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.actuate.endpoint.annotation.Selector;

/** Reports the live version, history and pending migrations. */
@Endpoint(id = "migrations")
public final class MigrationsEndpoint {

    private final MigrationSets sets;

    MigrationsEndpoint(MigrationSets sets) {
        this.sets = sets;
    }

    @ReadOperation
    public @Nullable MigrationsReport migrations() {
        return migrationSet("");
    }

    @ReadOperation
    public @Nullable MigrationsReport migrationSet(@Selector String name) {
        Migrator migrator = sets.byName().get(name);
        return migrator == null ? null : MigrationsReport.of(migrator.plan());
    }
}
