package app;

import org.junit.jupiter.api.Nested;
import org.springframework.boot.test.autoconfigure.data.jdbc.DataJdbcTest;
import org.springframework.boot.test.autoconfigure.jdbc.JdbcTest;
import org.springframework.boot.test.autoconfigure.orm.jpa.DataJpaTest;

class SlicesTest {

    @Nested
    @JdbcTest
    class PlainJdbc extends Slice {}

    @Nested
    @DataJdbcTest
    class DataJdbc extends Slice {}

    @Nested
    @DataJpaTest
    class DataJpa extends Slice {}
}
