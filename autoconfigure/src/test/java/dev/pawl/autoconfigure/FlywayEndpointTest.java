package dev.pawl.autoconfigure;

import static dev.pawl.support.Engine.SQLITE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.pawl.Migrator;
import dev.pawl.autoconfigure.actuate.FlywayEndpoint;
import dev.pawl.autoconfigure.actuate.MigrationsEndpoint;
import dev.pawl.autoconfigure.actuate.PawlEndpointAutoConfiguration;
import dev.pawl.support.TestDatabase;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.springframework.boot.actuate.autoconfigure.flyway.FlywayEndpointAutoConfiguration;
import org.springframework.boot.autoconfigure.AutoConfigurations;
import org.springframework.boot.autoconfigure.flyway.FlywayAutoConfiguration;
import org.springframework.boot.test.context.runner.ApplicationContextRunner;

class FlywayEndpointTest {

    private static final ObjectMapper JSON = new ObjectMapper().findAndRegisterModules();

    private final TestDatabase db = new TestDatabase(SQLITE);
    private final ApplicationContextRunner bare = new ApplicationContextRunner()
            .withBean(DataSource.class, db::direct)
            .withInitializer(context -> context.setId("shop"))
            .withPropertyValues("spring.flyway.locations=filesystem:" + db.folder());
    private final ApplicationContextRunner pawl = bare.withConfiguration(
            AutoConfigurations.of(PawlAutoConfiguration.class, PawlEndpointAutoConfiguration.class));

    @AfterEach
    void close() {
        db.close();
    }

    /** Without the values that differ from run to run. */
    private static String comparable(Object report) {
        JsonNode tree = JSON.valueToTree(report);
        tree.findParents("script")
                .forEach(migration -> Stream.of("installedOn", "installedBy", "executionTime")
                        .forEach(field -> ((com.fasterxml.jackson.databind.node.ObjectNode) migration)
                                .put(field, migration.has(field))));
        return tree.toPrettyString();
    }

    @Test
    void answersAsBootsOwnDoes() {
        db.write("V1__pots.sql", "CREATE TABLE pot (n);")
                .write("V2.1__more_pots.sql", "SELECT 2;")
                .write("V3__later.sql", "SELECT 3;")
                .write("R__view.sql", "SELECT 4;");
        String[] keys = {"management.endpoints.web.exposure.include=flyway", "spring.flyway.target=2.1"};
        List<String> reports = new ArrayList<>();

        bare.withConfiguration(
                        AutoConfigurations.of(FlywayAutoConfiguration.class, FlywayEndpointAutoConfiguration.class))
                .withPropertyValues(keys)
                .run(context -> reports.add(
                        comparable(context.getBean(org.springframework.boot.actuate.flyway.FlywayEndpoint.class)
                                .flywayBeans())));
        pawl.withPropertyValues(keys)
                .run(context -> reports.add(
                        comparable(context.getBean(FlywayEndpoint.class).flywayBeans())));

        assertThat(reports.get(1)).isEqualTo(reports.get(0)).contains("ABOVE_TARGET");
    }

    @Test
    void hasFlywaysWordForEveryState() {
        db.execute("CREATE TABLE old (n)");
        db.settings().getBaseline().setVersion("1");
        db.write("V1__a.sql", "")
                .write("V2__b.sql", "SELECT 2")
                .write("V3__c.sql", "SELECT 3")
                .write("R__r.sql", "SELECT 'a'")
                .migrate();
        db.delete("V2__b.sql");
        db.write("R__r.sql", "SELECT 'b'");

        pawl.withPropertyValues("management.endpoints.web.exposure.include=flyway", "migrations.allow-missing=true")
                .run(context -> {
                    db.write("R__r.sql", "SELECT 'c'")
                            .write("V4__d.sql", "CREATE TABLE t (n); COMMIT; oops")
                            .write("V5__e.sql", "");
                    assertThatThrownBy(context.getBean(Migrator.class)::migrate).hasMessageContaining("half applied");

                    assertThat(JSON.valueToTree(context.getBean(FlywayEndpoint.class)
                                            .flywayBeans())
                                    .findValuesAsText("state"))
                            .containsExactly(
                                    "BELOW_BASELINE",
                                    "BASELINE",
                                    "MISSING_SUCCESS",
                                    "SUCCESS",
                                    "SUPERSEDED",
                                    "OUTDATED",
                                    "FAILED",
                                    "PENDING",
                                    "PENDING");
                });
    }

    @Test
    void existsOnlyWhereItIsExposedAndFlywayIsNotActive() {
        pawl.withPropertyValues("management.endpoints.web.exposure.include=migrations")
                .run(context -> assertThat(context).hasNotFailed().doesNotHaveBean(FlywayEndpoint.class));
        try (TestDatabase other = new TestDatabase(SQLITE)) {
            pawl.withConfiguration(AutoConfigurations.of(FlywayAutoConfiguration.class))
                    .withPropertyValues(
                            "management.endpoints.web.exposure.include=*", "spring.flyway.url=" + other.url())
                    .run(context -> assertThat(context)
                            .hasSingleBean(MigrationsEndpoint.class)
                            .doesNotHaveBean(FlywayEndpoint.class));
        }
    }
}
