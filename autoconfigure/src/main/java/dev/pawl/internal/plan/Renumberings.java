package dev.pawl.internal.plan;

import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.migration.Kind;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds the migrations that were applied under another version than they have now.
 *
 * <p>Only a row whose own version no longer holds its migration is looked for, and only among migrations that no row
 * accounts for. Two files with equal content that each have their row are therefore never taken for each other.
 */
public final class Renumberings {

    /** A row, and the migration that it stands for. */
    public record Move(HistoryRow row, Migration migration) {}

    /** Rows with the migrations that each may stand for, where equal content leaves that open. */
    final Map<HistoryRow, List<Migration>> ambiguous = new LinkedHashMap<>();

    private final Available available;
    private final Applied applied;
    private final Map<Version, HistoryRow> strayRows = new TreeMap<>();
    private final Map<Version, Migration> unaccounted = new TreeMap<>();
    private final Map<Version, Move> moves = new TreeMap<>();
    private final Set<Version> newVersions = new HashSet<>();

    public static Renumberings find(List<Migration> migrations, List<HistoryRow> history) {
        return new Renumberings(new Available(migrations), new Applied(history));
    }

    Renumberings(Available available, Applied applied) {
        this.available = available;
        this.applied = applied;
        for (HistoryRow row : applied.rows) {
            if ((row.kind() == Kind.SQL || row.kind() == Kind.JAVA) && isStray(row)) {
                strayRows.put(row.version(), row);
            }
        }
        if (!strayRows.isEmpty()) {
            match();
        }
    }

    private boolean isStray(HistoryRow row) {
        Migration present = available.versioned.get(row.version());
        // A file that was adopted in its absence has no checksum to go by.
        return present == null || (!(row.kind() == Kind.SQL && row.checksum() == null) && !isSame(row, present));
    }

    private static boolean isSame(HistoryRow row, Migration migration) {
        if (row.kind() != migration.kind()) {
            return false;
        }
        if (row.kind() == Kind.JAVA) {
            // A declared checksum is any text, such as "1", so it cannot tell two classes apart.
            boolean sameClass =
                    row.name().equals(migration.name()) && row.script().equals(migration.script());
            return (hasItsName(row, migration) || sameClass)
                    && (row.checksum() == null || row.checksum().equals(migration.checksum()));
        }
        return (row.checksum() != null && row.checksum().equals(migration.checksum()))
                || (row.contentChecksum() != null && row.contentChecksum().equals(migration.contentChecksum()))
                // A half-applied file is expected to be corrected. Resuming checks its committed part.
                || (row.state() == State.PARTIAL && hasItsName(row, migration));
    }

    private static boolean hasItsName(HistoryRow row, Migration migration) {
        return !row.name().isEmpty() && row.name().equals(migration.name());
    }

    private void match() {
        for (Migration migration : available.versioned.values()) {
            Version version = migration.version();
            if (strayRows.containsKey(version) || (applied.row(version) == null && !applied.contains(version))) {
                unaccounted.put(version, migration);
            }
        }
        pairUp(true);
        pairUp(false);
        for (HistoryRow row : strayRows.values()) {
            List<Migration> candidates = candidates(row, true);
            candidates = candidates.isEmpty() ? candidates(row, false) : candidates;
            if (!candidates.isEmpty()) {
                ambiguous.put(row, candidates);
            }
        }
    }

    /** Rows that are alike pair up in order, provided that there are just as many migrations like them. */
    private void pairUp(boolean byName) {
        for (HistoryRow row : List.copyOf(strayRows.values())) {
            List<Migration> candidates = candidates(row, byName);
            if (candidates.isEmpty()) {
                continue;
            }
            Migration first = candidates.get(0);
            long rivals = strayRows.values().stream()
                    .filter(other -> fits(other, first, byName))
                    .count();
            if (rivals == candidates.size()) {
                moves.put(row.version(), new Move(row, first));
                newVersions.add(first.version());
                strayRows.remove(row.version());
                unaccounted.remove(first.version());
            }
        }
    }

    private List<Migration> candidates(HistoryRow row, boolean byName) {
        return unaccounted.values().stream()
                .filter(migration -> fits(row, migration, byName))
                .toList();
    }

    private boolean fits(HistoryRow row, Migration migration, boolean byName) {
        // What a snapshot covers may be deleted, and a later file may well repeat it.
        if (mayBeDeleted(row) && (!byName || migration.version().isAfter(available.covered))) {
            return false;
        }
        if (byName) {
            return row.name().equals(migration.name()) && isSame(row, migration);
        }
        return isSame(row, migration)
                && !EmptyScripts.wasEmpty(row, migration)
                && !wasEditedInPlace(row.version())
                && !wasEditedInPlace(migration.version());
    }

    private boolean mayBeDeleted(HistoryRow row) {
        return row.state() != State.PARTIAL
                && !row.version().isAfter(available.covered)
                && !available.versioned.containsKey(row.version());
    }

    private boolean wasEditedInPlace(Version version) {
        HistoryRow row = strayRows.get(version);
        Migration present = unaccounted.get(version);
        return row != null && present != null && hasItsName(row, present);
    }

    /** In the order of their old versions. */
    public List<Move> moves() {
        return List.copyOf(moves.values());
    }

    /** Null unless the migration that was applied under this version now has another. */
    public @Nullable Move from(Version oldVersion) {
        return moves.get(oldVersion);
    }

    /** The rows that would stay at a version to which another must move. */
    public List<HistoryRow> rowsInTheWay() {
        return strayRows.values().stream()
                .filter(row -> newVersions.contains(row.version()))
                .toList();
    }

    /** The migrations that have never run, and would be late once the rows have moved. */
    public List<Migration> lateAfterwards() {
        List<Version> versions = new ArrayList<>(newVersions);
        for (HistoryRow row : applied.rows) {
            if (!moves.containsKey(row.version())) {
                versions.add(row.version());
            }
        }
        Version highest = versions.stream().max(Comparator.naturalOrder()).orElse(Version.NONE);
        return unaccounted.values().stream()
                .filter(each -> highest.isAfter(each.version()) && !strayRows.containsKey(each.version()))
                .toList();
    }

    /** A migration that no row accounts for and that has this row's name, though not its content. */
    @Nullable
    Migration namesake(HistoryRow row) {
        return unaccounted.values().stream()
                .filter(each -> hasItsName(row, each) && !wasEditedInPlace(row.version()))
                .findFirst()
                .orElse(null);
    }

    /** Whether the version's row or migration is caught up in a renumbering, so that other advice would mislead. */
    boolean involves(Version version) {
        for (Map.Entry<HistoryRow, List<Migration>> open : ambiguous.entrySet()) {
            if (open.getKey().version().equals(version)
                    || open.getValue().stream().anyMatch(each -> each.version().equals(version))) {
                return true;
            }
        }
        return moves.containsKey(version) || newVersions.contains(version);
    }

    boolean isEmpty() {
        return moves.isEmpty() && ambiguous.isEmpty();
    }
}
