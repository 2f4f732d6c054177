package dev.pawl.autoconfigure;

import javax.sql.DataSource;
import org.springframework.boot.autoconfigure.condition.AnyNestedCondition;
import org.springframework.boot.autoconfigure.condition.ConditionOutcome;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.boot.autoconfigure.condition.ConditionalOnSingleCandidate;
import org.springframework.boot.autoconfigure.condition.SpringBootCondition;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** The conditions that no single annotation expresses. */
final class Conditions {

    private Conditions() {}

    /** migrations.enabled, or failing that Flyway's key. A value that is no boolean fails the start. */
    static final class Enabled extends SpringBootCondition {

        @Override
        public ConditionOutcome getMatchOutcome(ConditionContext context, AnnotatedTypeMetadata metadata) {
            boolean enabled = Binder.get(context.getEnvironment())
                    .bind("migrations.enabled", Boolean.class)
                    .orElseGet(() -> new FlywayKeys(context.getEnvironment(), context.getClassLoader()).isEnabled());
            return new ConditionOutcome(enabled, "migrations are " + (enabled ? "enabled" : "disabled"));
        }
    }

    /** Whether it is clear which DataSource the main set migrates. */
    static final class MainSet extends AnyNestedCondition {

        MainSet() {
            super(ConfigurationPhase.REGISTER_BEAN);
        }

        @ConditionalOnSingleCandidate(DataSource.class)
        interface OnlyOrPrimary {}

        @ConditionalOnProperty("migrations.data-source")
        interface Named {}
    }
}
