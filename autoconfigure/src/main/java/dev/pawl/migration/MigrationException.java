package dev.pawl.migration;

import dev.pawl.internal.model.Findings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Says why a database was not migrated, where it stands, and what to do. The message is meant for people. */
public final class MigrationException extends RuntimeException {

    private static final long serialVersionUID = 1L;

    private final List<Problem> problems;

    /** Reports several problems at once. */
    public MigrationException(List<Problem> problems, @Nullable Throwable cause) {
        super(report(problems), cause);
        this.problems = problems instanceof Findings ? problems : List.copyOf(problems);
    }

    /** Reports one problem that an exception revealed. */
    public MigrationException(String description, String action, @Nullable Throwable cause) {
        this(List.of(new Problem(description, action)), cause);
    }

    /** Reports one problem. */
    public MigrationException(String description, String action) {
        this(description, action, null);
    }

    /** Everything that was found wrong; never empty. */
    public List<Problem> problems() {
        return problems;
    }

    private static String report(List<Problem> problems) {
        if (problems.size() == 1) {
            return problems.get(0).toString();
        }
        StringBuilder report = new StringBuilder("Nothing was migrated, because of " + problems.size() + " problems.");
        for (int i = 0; i < problems.size(); i++) {
            Problem problem = problems.get(i);
            String entry = problem.description() + "\nAction: " + problem.action();
            report.append("\n\n").append(i + 1).append(". ").append(entry.replace("\n", "\n   "));
        }
        return report.toString();
    }
}
