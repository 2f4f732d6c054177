package dev.pawl.autoconfigure;

import static java.util.Objects.requireNonNull;

import dev.pawl.Migrator;
import dev.pawl.Workbench;
import dev.pawl.autoconfigure.MigrationSetProperties.Mode;
import dev.pawl.internal.vendor.mysql.MySqlDatabase;
import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Version;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.boot.ApplicationArguments;
import org.springframework.boot.ApplicationRunner;

/** Does what migrations.mode asks for, while the context is still starting. */
final class MigrationRunner implements ApplicationRunner, InitializingBean {

    private final MigrationSets sets;
    private final MigrationEvents events;
    private final LogLevels levels;
    private final String contextsLogger;

    MigrationRunner(MigrationSets sets, MigrationEvents events, LogLevels levels, String contextsLogger) {
        this.levels = levels;
        this.contextsLogger = contextsLogger;
        this.sets = sets;
        this.events = events;
    }

    @Override
    public void afterPropertiesSet() {
        List<String> names = sets.isEnabled() ? List.copyOf(sets.byName().keySet()) : List.of();
        // Whoever asks one set for a plan or a repair does not expect another to be migrated.
        boolean handsOff = names.stream().map(sets::mode).anyMatch(mode -> mode.endsProcess() && !mode.migrates());
        List<String> due = names.stream()
                .filter(name -> !handsOff || !sets.mode(name).migrates())
                .toList();
        levels.quietDuring(MySqlDatabase.DRIVERS_ERROR_LOG, () -> run(due));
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
                .forEach(name -> new Workbench(requireNonNull(sets.byName().get(name))).noteIfEmpty());
        for (String name : names) {
            long start = System.nanoTime();
            try {
                run(name, requireNonNull(sets.byName().get(name)));
            } catch (MigrationException e) {
                events.flushBeforeTheEnd();
                throw name.equals(MigratorFactory.MAIN) ? e : inTermsOf(name, e);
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
            throw new MigrationException(
                    "The repair mode does only what it is told, and was not told enough.",
                    "set migrations.repair.version, and migrations.repair.action to accept-checksum, mark-applied,"
                            + " mark-statement-applied, retry-statement, forget or renumber.");
        }
        return migrator.repair(Version.of(repair.getVersion()), repair.getAction());
    }

    /** A remedy must name the keys of the set that it is for. */
    private static MigrationException inTermsOf(String set, MigrationException failure) {
        String prefix = Matcher.quoteReplacement(MigratorFactory.prefix(set));
        return new MigrationException(
                failure.problems().stream()
                        .map(problem -> new Problem(
                                "In the migration set " + set + ": " + problem.description(),
                                problem.action().replaceAll("(?<![\\w/.])migrations\\.(?=[a-z])", prefix)))
                        .toList(),
                failure.getCause());
    }

    /** Runners are called after the port has opened, which is too late; the work is done by then. */
    @Override
    public void run(ApplicationArguments arguments) {}
}
