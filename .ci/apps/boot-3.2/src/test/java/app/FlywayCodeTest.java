package app;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.autoconfigure.jdbc.JdbcTest;
import org.springframework.jdbc.core.JdbcTemplate;

/** With the Flyway 9 that this Boot brings. */
@JdbcTest(
        properties = {
            "spring.flyway.locations=classpath:db/migration,classpath:db/code",
            "spring.flyway.placeholders.id=2"
        })
class FlywayCodeTest {

    @Test
    void flywaysJavaMigrationRuns(@Autowired JdbcTemplate jdbc) {
        assertThat(jdbc.queryForList("SELECT id FROM note ORDER BY id", Integer.class))
                .containsExactly(1, 2);
    }
}
