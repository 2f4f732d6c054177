package dev.pawl.internal.source;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.Migration;
import dev.pawl.migration.Kind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * What the application holds, and what is wrong with the rest of its files.
 *
 * @param migrations versioned ones in order, then snapshots, then repeatables in order
 */
public record Sources(List<Migration> migrations, Callbacks callbacks, List<Finding> problems, List<Finding> warnings) {

    /** The same files for one database. What was read of them for another is not read again. */
    public Sources in(ScriptEnvironment environment) {
        List<Migration> views = new ArrayList<>(migrations.size());
        for (Migration each : migrations) {
            views.add(each instanceof SqlMigration script ? new SqlMigration(script, environment) : each);
        }
        return new Sources(views, callbacks.in(environment), problems, warnings);
    }

    public Optional<Migration> newestSnapshot() {
        return migrations.stream()
                .filter(each -> each.kind() == Kind.SNAPSHOT)
                .max(Comparator.comparing(Migration::version));
    }
}
