package dev.pawl.autoconfigure;

import dev.pawl.autoconfigure.flyway.FlywaySetUp;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.NoSuchBeanDefinitionException;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.core.Ordered;
import org.springframework.core.annotation.Order;

/** Boot would advise declaring a Flyway bean, which would migrate beside Pawl. */
@Order(Ordered.HIGHEST_PRECEDENCE)
final class InjectedFlywayAnalyzer extends AbstractFailureAnalyzer<NoSuchBeanDefinitionException> {

    @Override
    protected @Nullable FailureAnalysis analyze(Throwable rootFailure, NoSuchBeanDefinitionException failure) {
        Class<?> wanted = failure.getBeanType();
        if (wanted == null
                || !wanted.getName().equals(FlywaySetUp.FLYWAY_CLASS)
                || failure.getNumberOfBeansFound() > 0) {
            return null;
        }
        return new FailureAnalysis(
                "A bean needs Flyway, whose place Pawl has taken. " + rootFailure.getMessage(),
                "Inject dev.pawl.Migrator instead. A bean that only waits for the migrations needs neither.",
                failure);
    }
}
