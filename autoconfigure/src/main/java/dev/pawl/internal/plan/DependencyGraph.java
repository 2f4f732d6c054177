package dev.pawl.internal.plan;

import static java.util.Objects.requireNonNull;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Migration;
import dev.pawl.migration.Version;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** Orders pending migrations so that each follows what it depends on, and otherwise by version. */
record DependencyGraph(Map<Version, Migration> available, Applied applied, List<Finding> problems) {

    /** Returns every pending migration, those caught in a circle last. */
    List<Migration> order(List<Migration> pending) {
        Map<Version, Set<Version>> awaited = new TreeMap<>();
        Map<Version, List<Migration>> waiters = new HashMap<>();
        // A half-applied migration goes first: nothing else should meet the schema that it left.
        Comparator<Migration> byUrgency = Comparator.comparing(each -> applied.partial(each.version()) == null);
        PriorityQueue<Migration> ready = new PriorityQueue<>(byUrgency.thenComparing(Migration::version));
        pending.forEach(migration -> waiters.put(migration.version(), new ArrayList<>()));
        for (Migration migration : pending) {
            Set<Version> unmet = unmetDependencies(migration, waiters.keySet());
            unmet.forEach(dependency -> requireNonNull(waiters.get(dependency)).add(migration));
            if (unmet.isEmpty()) {
                ready.add(migration);
            } else {
                awaited.put(migration.version(), unmet);
            }
        }
        List<Migration> ordered = new ArrayList<>();
        for (Migration next = ready.poll(); next != null; next = ready.poll()) {
            ordered.add(next);
            for (Migration waiter : requireNonNull(waiters.get(next.version()))) {
                Set<Version> unmet = requireNonNull(awaited.get(waiter.version()));
                if (unmet.remove(next.version()) && unmet.isEmpty()) {
                    awaited.remove(waiter.version());
                    ready.add(waiter);
                }
            }
        }
        reportCircles(awaited);
        awaited.keySet().forEach(stuck -> ordered.add(migration(stuck)));
        return ordered;
    }

    private Set<Version> unmetDependencies(Migration migration, Set<Version> pending) {
        Set<Version> unmet = new TreeSet<>();
        for (Version dependency : migration.dependencies()) {
            String needs = "depends on version " + dependency + ", which ";
            if (pending.contains(dependency)) {
                unmet.add(dependency);
            } else if (!applied.contains(dependency)) {
                boolean known = available.containsKey(dependency);
                problems.add(FindingCode.BAD_DEPENDENCY.about(
                        migration.script(),
                        needs + (known ? "lies beyond migrations.target." : "is unknown."),
                        known
                                ? "raise the target to " + dependency + "."
                                : "add that migration, or correct the Depends directive."));
            }
        }
        return unmet;
    }

    /** Whatever still waits, waits for another that does, so following the waits must come round. */
    private void reportCircles(Map<Version, Set<Version>> awaited) {
        Set<Version> seen = new HashSet<>();
        for (Version start : awaited.keySet()) {
            List<String> path = new ArrayList<>();
            Version at = start;
            for (; seen.add(at); at = requireNonNull(awaited.get(at)).iterator().next()) {
                path.add(migration(at).script());
            }
            int closes = path.indexOf(migration(at).script());
            if (closes >= 0) {
                String circle = String.join(" -> ", path.subList(closes, path.size())) + " -> " + path.get(closes);
                problems.add(FindingCode.BAD_DEPENDENCY.error(
                        "The dependencies are circular: " + circle + ".", "remove one of these Depends directives."));
            }
        }
    }

    /** The highest version that the migration has or waits for, however indirectly. */
    Version highestAwaited(Migration migration) {
        Version current = applied.current;
        if (current == null || migration.version().isAfter(current)) {
            return migration.version();
        }
        TreeSet<Version> reached = new TreeSet<>(List.of(migration.version()));
        Deque<Version> unvisited = new ArrayDeque<>(migration.dependencies());
        for (Version next = unvisited.poll(); next != null; next = unvisited.poll()) {
            if (reached.add(next) && available.containsKey(next)) {
                unvisited.addAll(migration(next).dependencies());
            }
        }
        return reached.last();
    }

    private Migration migration(Version version) {
        return requireNonNull(available.get(version));
    }
}
