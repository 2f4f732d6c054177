package dev.pawl.internal.plan;

import dev.pawl.internal.model.Finding;
import dev.pawl.internal.model.FindingCode;
import dev.pawl.internal.model.Migration;
import java.util.List;

/**
 * What a run would do.
 *
 * @param steps in the order to apply them
 * @param heldBack migrations beyond the target
 * @param changed applied migrations that are no longer what they were
 * @param problems if there are any, nothing may run
 * @param notes what was tolerated, as notes and warnings for the log
 */
public record Plan(
        List<Step> steps,
        List<Migration> heldBack,
        List<Migration> changed,
        List<Finding> problems,
        List<Finding> notes,
        boolean databaseIsNewer) {

    /** Whether the history has rows that the files do not bear out, tolerated or not. */
    public boolean disagreesWithHistory() {
        for (List<Finding> findings : List.of(problems, notes)) {
            for (Finding finding : findings) {
                if (finding.code() == FindingCode.CHANGED_FILE || finding.code() == FindingCode.MISSING_FILE) {
                    return true;
                }
            }
        }
        return databaseIsNewer;
    }

    /** The steps that a database which is up to date would not have. */
    public List<Step> pending() {
        return steps.stream().filter(step -> !step.recurs()).toList();
    }
}
