package dev.pawl.plan;

import dev.pawl.migration.HistoryRow;
import dev.pawl.migration.Migration;
import dev.pawl.migration.Problem;
import dev.pawl.migration.Settings;
import dev.pawl.migration.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Decides which migrations run, and in what order. */
public final class Planner {

    private final NavigableMap<Version, Migration> available = new TreeMap<>();
    private final Applied applied;
    private final Settings settings;
    private final List<Problem> problems = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();

    private Planner(List<Migration> migrations, List<HistoryRow> history, Settings settings) {
        for (Migration migration : migrations) {
            available.put(migration.version(), migration);
        }
        this.applied = new Applied(history);
        this.settings = settings;
    }

    public static Plan plan(List<Migration> available, List<HistoryRow> history, Settings settings) {
        return new Planner(available, history, settings).plan();
    }

    private Plan plan() {
        boolean newer = new HistoryCheck(available, settings, problems, notes).check(applied);
        Version target = target();
        List<Migration> pending = new ArrayList<>();
        List<Migration> heldBack = new ArrayList<>();
        for (Migration migration : available.values()) {
            if (!applied.contains(migration.version())) {
                (target != null && migration.version().isAfter(target) ? heldBack : pending).add(migration);
            }
        }
        if (!heldBack.isEmpty()) {
            notes.add("migrations.target=" + target + " holds back " + heldBack.size() + " later migration(s).");
        }
        return new Plan(pending.isEmpty() ? List.of() : steps(pending), heldBack, problems, notes, newer);
    }

    private @Nullable Version target() {
        if (settings.getTarget() == null) {
            return null;
        }
        Version target = Version.of(settings.getTarget());
        if (!available.containsKey(target) && !applied.contains(target) && !target.equals(Version.ZERO)) {
            problems.add(new Problem(
                    "migrations.target is " + target + ", but no migration has that version.",
                    "set it to the version of a migration, in quotes if it is in YAML, or remove it."));
        }
        return target;
    }

    private List<Step> steps(List<Migration> pending) {
        DependencyGraph graph = new DependencyGraph(available, applied, problems);
        List<Step> steps = new ArrayList<>();
        for (Migration migration : graph.order(pending)) {
            Step step = new Step(migration, applied.partial(migration.version()));
            if (step.earlierAttempt() == null) {
                refuseIfLate(migration, graph.highestAwaited(migration));
            }
            if (step.progress().isInDoubt()) {
                problems.add(Doubt.problem(migration, step.progress()));
            } else {
                problems.addAll(migration.problems(step.progress()));
            }
            steps.add(step);
        }
        return steps;
    }

    private void refuseIfLate(Migration migration, Version awaited) {
        Version current = applied.current();
        if (current != null && current.isAfter(awaited) && !settings.isOutOfOrder()) {
            problems.add(new Problem(
                    "Migration " + migration.script() + " is late: its version " + migration.version()
                            + " is lower than the database's, " + current + ".",
                    "give it a version above " + current + ", or set migrations.out-of-order=true to apply it now."));
        }
    }
}
