package dev.pawl.slices;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.test.autoconfigure.data.jdbc.DataJdbcTest;
import org.springframework.boot.test.autoconfigure.jdbc.JdbcTest;
import org.springframework.boot.test.autoconfigure.orm.jpa.DataJpaTest;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.test.context.TestPropertySource;

/**
 * Users' own tests, on the embedded H2 that Boot gives them. A file inserts 1, code makes it 10, and data.sql adds 2.
 */
class SlicesTest {

    @TestPropertySource(
            properties = {
                "migrations.locations=classpath:slices/migration",
                "spring.sql.init.data-locations=classpath:slices/data.sql"
            })
    abstract static class Slice {

        @Test
        void getsAMigratedDatabaseAndThenItsData(@Autowired JdbcTemplate jdbc) {
            assertThat(jdbc.queryForList("SELECT id FROM memo ORDER BY id", Integer.class))
                    .containsExactly(2, 10);
        }
    }

    @Nested
    @SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.NONE)
    class WholeApplicationWithHibernatesDefault extends Slice {}

    @Nested
    @JdbcTest
    class PlainJdbc extends Slice {}

    @Nested
    @DataJdbcTest
    class DataJdbc extends Slice {}

    @Nested
    @DataJpaTest(properties = "spring.jpa.hibernate.ddl-auto=validate")
    class DataJpaValidating extends Slice {}

    @Nested
    @DataJpaTest
    class DataJpaWithHibernatesDefault extends Slice {}
}
