package dev.pawl.autoconfigure;

import dev.pawl.internal.boot.MigrationSets;
import dev.pawl.internal.boot.Modes;
import dev.pawl.internal.command.Dialects;
import dev.pawl.migration.MigrationException;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.boot.ApplicationArguments;
import org.springframework.boot.ApplicationRunner;
import org.springframework.context.weaving.LoadTimeWeaverAware;
import org.springframework.instrument.classloading.LoadTimeWeaver;

/** Does what migrations.mode asks for, while the context is still starting. */
record MigrationRunner(MigrationSets sets, MigrationEvents events, LogLevels levels, String contextsLogger)
        implements ApplicationRunner, InitializingBean, LoadTimeWeaverAware {

    @Override
    public void afterPropertiesSet() {
        Modes modes = new Modes(sets);
        try {
            levels.quietDuring(Dialects.loggersThatQuoteValues(), modes::run);
        } catch (MigrationException e) {
            events.flushBeforeTheEnd();
            throw e;
        }
        if (modes.endProcess()) {
            events.flushBeforeTheEnd();
            // The context would warn that its refresh was broken off.
            levels.quiet(contextsLogger);
            throw new ProcessEnd.Finished();
        }
    }

    /** Runners are called after the port has opened, which is too late; the work is done by then. */
    @Override
    public void run(ApplicationArguments arguments) {}

    /** Boot orders only the beans that it knows to use a database. Beans of this type come before all the others. */
    @Override
    public void setLoadTimeWeaver(LoadTimeWeaver unused) {}
}
