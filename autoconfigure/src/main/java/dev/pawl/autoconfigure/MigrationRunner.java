package dev.pawl.autoconfigure;

import static java.util.Objects.requireNonNull;

import dev.pawl.Migrator;
import dev.pawl.autoconfigure.MigrationSetProperties.Mode;
import dev.pawl.internal.command.Dialects;
import dev.pawl.internal.command.MarkEmptyCommand;
import dev.pawl.internal.command.MigratorParts;
import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Findings;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Version;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.boot.ApplicationArguments;
import org.springframework.boot.ApplicationRunner;

/** Does what migrations.mode asks for, while the context is still starting. */
record MigrationRunner(MigrationSets sets, MigrationEvents events, LogLevels levels, String contextsLogger)
        implements ApplicationRunner, InitializingBean {
    @Override
    public void afterPropertiesSet() {
        List<String> names = sets.isEnabled() ? List.copyOf(sets.byName().keySet()) : List.of();
        // Whoever asks one set for a plan or a repair does not expect another to be migrated.
        boolean handsOff = names.stream().map(sets::mode).anyMatch(mode -> mode.endsProcess() && !mode.migrates());
        List<String> due = names.stream()
                .filter(name -> !handsOff || !sets.mode(name).migrates())
                .toList();
        List<String> loggers = Dialects.ALL.stream()
                .flatMap(each -> each.loggersThatQuoteValues().stream())
                .toList();
        levels.quietDuring(loggers, () -> run(due));
        if (names.stream().map(sets::mode).anyMatch(Mode::endsProcess)) {
            events.flushBeforeTheEnd();
            // The context would warn that its refresh was broken off.
            levels.quiet(contextsLogger);
            throw new ProcessEnd.Finished();
        }
    }

    private void run(List<String> names) {
        names.stream()
                .filter(name -> sets.mode(name).migrates())
                .map(name -> MigratorParts.of(requireNonNull(sets.byName().get(name))))
                .filter(parts -> MarkEmptyCommand.isNeeded(parts.config()))
                .forEach(parts -> parts.connected(database -> new MarkEmptyCommand(database).run()));
        for (String name : names) {
            long start = System.nanoTime();
            try {
                run(name, requireNonNull(sets.byName().get(name)));
            } catch (MigrationException e) {
                events.flushBeforeTheEnd();
                throw name.equals(MigratorFactory.MAIN) ? e : inSet(name, e);
            }
            sets.ran(name, Duration.ofNanos(System.nanoTime() - start));
        }
    }

    /** What a mode has to show goes to standard output, whatever the log's level. */
    private void run(String name, Migrator migrator) {
        Mode mode = sets.mode(name);
        if (!name.equals(MigratorFactory.MAIN) && mode.endsProcess()) {
            System.out.println("\n-- Migration set " + name);
        }
        switch (mode) {
            case MIGRATE, MIGRATE_ONLY -> migrator.migrate();
            case VALIDATE -> migrator.validate();
            case PLAN -> migrator.printPlan(System.out::println);
            case REHEARSE -> migrator.rehearse(System.out::println);
            case REPAIR ->
                System.out.println(repair(migrator, sets.properties(name).getRepair()));
            case RESTORE -> System.out.println(migrator.restore());
        }
    }

    private static String repair(Migrator migrator, MigrationSetProperties.Repair repair) {
        if (repair.getVersion() == null || repair.getAction() == null) {
            throw FindingCode.BAD_CONFIGURATION.failure(
                    "The repair mode does only what it is told, and was not told enough.",
                    "set {migrations}.repair.version, and {migrations}.repair.action to accept-checksum, mark-applied,"
                            + " mark-statement-applied, retry-statement, forget or renumber.");
        }
        return migrator.repair(Version.of(repair.getVersion()), repair.getAction());
    }

    private static MigrationException inSet(String set, MigrationException failure) {
        List<Finding> findings = new ArrayList<>(Findings.of(failure));
        findings.replaceAll(finding -> finding.inSet(set, MigratorFactory.prefix(set)));
        return Findings.failure(findings, failure.getCause());
    }

    /** Runners are called after the port has opened, which is too late; the work is done by then. */
    @Override
    public void run(ApplicationArguments arguments) {}
}
