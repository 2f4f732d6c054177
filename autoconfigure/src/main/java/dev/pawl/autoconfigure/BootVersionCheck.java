package dev.pawl.autoconfigure;

import dev.pawl.internal.model.FindingCode;
import org.springframework.boot.SpringBootVersion;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;

/** Stops an older Spring Boot with a sentence, before it fails on a missing class or ignores Pawl altogether. */
final class BootVersionCheck implements ApplicationContextInitializer<ConfigurableApplicationContext> {

    @Override
    public void initialize(ConfigurableApplicationContext context) {
        if (!"false".equalsIgnoreCase(context.getEnvironment().getProperty("migrations.enabled"))) {
            require(String.valueOf(SpringBootVersion.getVersion()));
        }
    }

    static void require(String version) {
        if (version.matches("([12]|3\\.[01])\\..*")) {
            throw FindingCode.BAD_CONFIGURATION.failure(
                    "Pawl needs Spring Boot 3.2 or later, and this application runs on " + version + ".",
                    "upgrade Spring Boot first, and keep the present migration tool until then.");
        }
    }
}
