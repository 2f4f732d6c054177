package dev.pawl.internal.plan;

import dev.pawl.internal.model.Migration;
import dev.pawl.migration.Kind;
import dev.pawl.migration.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;

/** What the application holds, sorted by the part that each migration plays. */
final class Available {

    final NavigableMap<Version, Migration> versioned = new TreeMap<>();
    final NavigableMap<Version, Migration> snapshots = new TreeMap<>();
    final List<Migration> repeatables = new ArrayList<>();

    /** The version up to which files may be deleted; {@link Version#NONE} without a snapshot. */
    final Version covered;

    /** {@link Version#NONE} if there is nothing. */
    final Version latest;

    Available(List<Migration> migrations) {
        for (Migration migration : migrations) {
            if (migration.version().equals(Version.NONE)) {
                repeatables.add(migration);
            } else {
                (migration.kind() == Kind.SNAPSHOT ? snapshots : versioned).put(migration.version(), migration);
            }
        }
        covered = snapshots.isEmpty() ? Version.NONE : snapshots.lastKey();
        latest = versioned.isEmpty() || covered.isAfter(versioned.lastKey()) ? covered : versioned.lastKey();
    }
}
