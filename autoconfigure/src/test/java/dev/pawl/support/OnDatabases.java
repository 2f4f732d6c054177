package dev.pawl.support;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.AnnotationBasedArgumentsProvider;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.ArgumentsSource;
import org.springframework.boot.test.system.OutputCaptureExtension;

/** Runs a test once for each engine, with a {@link TestDatabase} and, if it asks for it, the captured log. */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@ParameterizedTest(name = "{0}", allowZeroInvocations = true)
@ArgumentsSource(OnDatabases.Provider.class)
@ExtendWith(OutputCaptureExtension.class)
public @interface OnDatabases {

    /** Every engine if none is named. MARIADB stands for MYSQL as well, unless mariaDbOnly is set. */
    Engine[] value() default {};

    boolean mariaDbOnly() default false;

    /** Makes the databases, which JUnit closes. */
    final class Provider extends AnnotationBasedArgumentsProvider<OnDatabases> {

        @Override
        protected Stream<Arguments> provideArguments(ExtensionContext context, OnDatabases on) {
            Set<Engine> engines = new TreeSet<>(List.of(on.value().length == 0 ? Engine.values() : on.value()));
            if (engines.contains(Engine.MARIADB) && !on.mariaDbOnly()) {
                engines.add(Engine.MYSQL);
            }
            return engines.stream().filter(Engine::isEnabled).map(engine -> Arguments.of(new TestDatabase(engine)));
        }
    }
}
