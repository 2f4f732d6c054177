package dev.pawl.internal.plan;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.Migration;
import java.util.List;

/**
 * What a run would do.
 *
 * @param steps in the order to apply them
 * @param heldBack migrations beyond the target
 * @param changed applied migrations that are no longer what they were
 * @param problems if there are any, nothing may run
 * @param notes what was tolerated, for the log
 */
public record Plan(
        List<Step> steps,
        List<Migration> heldBack,
        List<Migration> changed,
        List<Finding> problems,
        List<Finding> notes,
        boolean databaseIsNewer) {}
