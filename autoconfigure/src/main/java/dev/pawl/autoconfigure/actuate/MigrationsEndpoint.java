package dev.pawl.autoconfigure.actuate;

import dev.pawl.Migrator;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;

/** Reports the live version, history and pending migrations. */
@Endpoint(id = "migrations")
public final class MigrationsEndpoint {

    private final Migrator migrator;

    MigrationsEndpoint(Migrator migrator) {
        this.migrator = migrator;
    }

    @ReadOperation
    public MigrationsReport migrations() {
        return MigrationsReport.of(migrator.plan());
    }
}
