package dev.pawl.internal.source;

import dev.pawl.internal.model.Migration;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Problem;
import java.util.List;

/**
 * What the application holds, and what is wrong with the rest of its files.
 *
 * @param migrations versioned ones in order, then snapshots, then repeatables in order
 */
public record Sources(List<Migration> migrations, Callbacks callbacks, List<Problem> problems, List<String> warnings) {

    public Sources without(Kind kind) {
        return new Sources(
                migrations.stream().filter(each -> each.kind() != kind).toList(), callbacks, problems, warnings);
    }

    public Sources withoutAfterRun() {
        return new Sources(
                migrations,
                new Callbacks(callbacks.beforeRun(), callbacks.beforeEach(), callbacks.afterEach(), List.of()),
                problems,
                warnings);
    }
}
