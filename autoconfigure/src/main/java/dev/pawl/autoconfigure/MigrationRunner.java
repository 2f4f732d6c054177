package dev.pawl.autoconfigure;

import dev.pawl.Migrator;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.RepairAction;
import dev.pawl.migration.Version;
import org.apache.commons.logging.Log;
import org.apache.commons.logging.LogFactory;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.boot.ApplicationArguments;
import org.springframework.boot.ApplicationRunner;

/** Does what migrations.mode asks for, while the context is still starting. */
final class MigrationRunner implements ApplicationRunner, InitializingBean {

    private static final Log log = LogFactory.getLog(MigrationRunner.class);

    private final Migrator migrator;
    private final MigrationProperties properties;

    MigrationRunner(Migrator migrator, MigrationProperties properties) {
        this.migrator = migrator;
        this.properties = properties;
    }

    @Override
    public void afterPropertiesSet() {
        switch (properties.getMode()) {
            case MIGRATE -> migrator.migrate();
            case REPAIR -> endAfter(repair());
            case RESTORE -> endAfter(migrator.restore());
        }
    }

    private String repair() {
        String version = properties.getRepair().getVersion();
        RepairAction action = properties.getRepair().getAction();
        if (version == null || action == null) {
            throw new MigrationException(
                    "The repair mode does only what it is told, and was not told enough.",
                    "set migrations.repair.version, and migrations.repair.action to accept-checksum, mark-applied,"
                            + " mark-statement-applied, retry-statement or forget.");
        }
        return migrator.repair(Version.of(version), action);
    }

    private static void endAfter(String account) {
        log.info(account);
        throw new ProcessEnd.Finished();
    }

    /** Runners are called after the port has opened, which is too late; the work is done by then. */
    @Override
    public void run(ApplicationArguments arguments) {}
}
