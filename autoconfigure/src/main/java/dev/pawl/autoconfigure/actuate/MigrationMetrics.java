package dev.pawl.autoconfigure.actuate;

import dev.pawl.MigrationStatus;
import dev.pawl.Migrator;
import dev.pawl.internal.boot.Migrators;
import dev.pawl.migration.MigrationException;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.ToIntFunction;
import org.springframework.beans.factory.ObjectProvider;

/** The meters of each set. A registry may be made while the DataSource is, so the sets are looked up only when read. */
final class MigrationMetrics implements MeterBinder {

    private final List<String> names = new ArrayList<>(List.of(""));
    private final ObjectProvider<Migrators> sets;

    MigrationMetrics(Collection<String> furtherSets, ObjectProvider<Migrators> sets) {
        this.names.addAll(furtherSets);
        this.sets = sets;
    }

    @Override
    public void bindTo(MeterRegistry registry) {
        for (String name : names) {
            Tags tags = Tags.of("set", name.isEmpty() ? "main" : name);
            Gauge.builder("migrations.applied", () -> count(name, MigrationStatus::applied))
                    .description("Rows of the migration history that are wholly applied")
                    .tags(tags)
                    .register(registry);
            Gauge.builder("migrations.pending", () -> count(name, MigrationStatus::pending))
                    .description("Migrations of this application that are not applied")
                    .tags(tags)
                    .register(registry);
            FunctionTimer.builder(
                            "migrations.run",
                            this,
                            metrics -> metrics.startUpTime(name).isPresent() ? 1 : 0,
                            metrics -> (double) metrics.startUpTime(name)
                                    .orElse(Duration.ZERO)
                                    .toNanos(),
                            TimeUnit.NANOSECONDS)
                    .description("The run at start-up")
                    .tags(tags)
                    .register(registry);
        }
    }

    private Optional<Duration> startUpTime(String name) {
        return sets.getObject().startUpTime(name);
    }

    private double count(String name, ToIntFunction<MigrationStatus> field) {
        try {
            Migrator migrator = sets.getObject().byName().get(name);
            return migrator == null ? Double.NaN : field.applyAsInt(migrator.status());
        } catch (MigrationException e) {
            return Double.NaN;
        }
    }
}
