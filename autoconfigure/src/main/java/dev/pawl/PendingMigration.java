package dev.pawl;

import dev.pawl.internal.model.Migration;
import dev.pawl.internal.plan.Step;
import dev.pawl.migration.Version;
import java.util.List;

/**
 * A migration that is, or was until this run, not wholly applied.
 *
 * @param script its file's path below the location
 */
public record PendingMigration(Version version, String name, String script) {

    static PendingMigration of(Migration migration) {
        return new PendingMigration(migration.version(), migration.name(), migration.script());
    }

    static List<PendingMigration> of(List<Step> steps) {
        return steps.isEmpty()
                ? List.of()
                : steps.stream().map(step -> of(step.migration())).toList();
    }
}
