package dev.pawl.internal.plan;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.HistoryRow;
import dev.pawl.internal.model.Migration;
import dev.pawl.internal.model.MigratorConfig;
import dev.pawl.migration.Kind;
import dev.pawl.migration.State;
import dev.pawl.migration.Version;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Decides which migrations run, and in what order. */
public final class Planner {

    private final Available available;
    private final Applied applied;
    private final Renumberings renumberings;
    private final MigratorConfig config;
    private final List<Step> steps = new ArrayList<>();
    private final List<Finding> problems = new ArrayList<>();

    private Planner(List<Migration> migrations, List<HistoryRow> history, MigratorConfig config) {
        this.available = new Available(migrations);
        this.applied = new Applied(history);
        this.renumberings = new Renumberings(available, applied);
        this.config = config;
    }

    public static Plan plan(List<Migration> available, List<HistoryRow> history, MigratorConfig config) {
        return new Planner(available, history, config).plan();
    }

    private Plan plan() {
        HistoryCheck check = new HistoryCheck(available, applied, renumberings, config);
        check.run();
        problems.addAll(check.problems);
        List<Finding> notes = new ArrayList<>(check.notes);
        Version target = target();
        planSnapshot(target);
        List<Migration> pending = new ArrayList<>();
        List<Migration> heldBack = new ArrayList<>();
        for (Migration migration : available.versioned.values()) {
            if (!applied.contains(migration.version())) {
                (migration.version().isAfter(target) ? heldBack : pending).add(migration);
            }
        }
        if (!heldBack.isEmpty()) {
            notes.add(FindingCode.HELD_BACK.note(
                    "migrations.target=" + target + " holds back " + heldBack.size() + " later migration(s)."));
        }
        if (!pending.isEmpty()) {
            planInOrder(pending);
        }
        for (Migration repeatable : available.repeatables) {
            // An older release must not put its own definitions back.
            if (!check.databaseIsNewer() && !applied.isCurrent(repeatable)) {
                add(new Step(repeatable, null, applied.merelyRecurs(repeatable)));
            }
        }
        return new Plan(steps, heldBack, check.changed, problems, notes, check.databaseIsNewer());
    }

    private Version target() {
        Version target = config.target();
        if (target == null) {
            return available.latest;
        }
        boolean known = available.versioned.containsKey(target) || available.snapshots.containsKey(target);
        if (!known && !applied.contains(target) && !target.equals(Version.ZERO)) {
            problems.add(FindingCode.BAD_TARGET.error(
                    "migrations.target is " + target + ", but no migration has that version.",
                    "set it to the version of a migration, in quotes if it is in YAML, or remove it."));
        }
        return target;
    }

    private void planSnapshot(Version target) {
        HistoryRow first = applied.rows.isEmpty() ? null : applied.rows.get(0);
        Map.Entry<Version, Migration> newest = available.snapshots.floorEntry(target);
        if (first == null && newest != null) {
            add(new Step(newest.getValue(), null));
            applied.cover(newest.getKey());
        } else if (first != null && first.kind() == Kind.SNAPSHOT && first.state() == State.PARTIAL) {
            Migration snapshot = available.snapshots.get(first.version());
            if (snapshot != null) {
                add(new Step(snapshot, first));
            }
        }
    }

    private void planInOrder(List<Migration> pending) {
        DependencyGraph graph = new DependencyGraph(available.versioned, applied, problems);
        for (Migration migration : graph.order(pending)) {
            HistoryRow attempt = applied.partial(migration.version());
            // Either is reported already, and the row is not this migration's to go on from.
            if (renumberings.involves(migration.version()) || (attempt != null && attempt.kind() == Kind.UNKNOWN)) {
                continue;
            }
            if (attempt == null) {
                refuseIfLate(migration, graph.highestAwaited(migration));
            }
            add(new Step(migration, attempt));
        }
    }

    private void add(Step step) {
        if (step.progress().isInDoubt()) {
            problems.add(InDoubtMessages.problem(step.migration(), step.progress()));
        } else {
            problems.addAll(step.migration().problems(step.progress()));
        }
        steps.add(step);
    }

    private void refuseIfLate(Migration migration, Version awaited) {
        Version current = applied.current;
        if (current != null && current.isAfter(awaited) && !config.outOfOrder()) {
            problems.add(FindingCode.LATE_FILE.about(
                    migration.script(),
                    "is late: its version " + migration.version() + " is lower than the database's, " + current + ".",
                    "give it a version above " + current + ", or set {migrations}.out-of-order=true to apply it now."));
        }
    }
}
