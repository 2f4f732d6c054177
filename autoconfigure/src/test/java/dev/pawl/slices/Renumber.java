package dev.pawl.slices;

import dev.pawl.code.JavaMigration;
import dev.pawl.code.MigrationContext;
import org.springframework.stereotype.Component;

@Component
class Renumber implements JavaMigration {

    @Override
    public String version() {
        return "2";
    }

    @Override
    public void migrate(MigrationContext context) {
        context.jdbc().sql("UPDATE memo SET id = id * 10").update();
    }
}
