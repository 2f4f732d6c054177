package dev.pawl.autoconfigure;

import dev.pawl.migration.MigrationException;
import dev.pawl.migration.Problem;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/** Prints the explanation in place of a stack trace. */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class MigrationFailureAnalyzer extends AbstractFailureAnalyzer<MigrationException> {

    @Override
    protected FailureAnalysis analyze(Throwable rootFailure, MigrationException failure) {
        if (failure.problems().size() > 1) {
            return new FailureAnalysis(failure.getMessage(), "Resolve each problem above, and start again.", failure);
        }
        Problem problem = failure.problems().get(0);
        String action = problem.action();
        return new FailureAnalysis(
                problem.description(), Character.toUpperCase(action.charAt(0)) + action.substring(1), failure);
    }
}
