package app;

import org.junit.jupiter.api.Nested;
import org.mybatis.spring.boot.test.autoconfigure.MybatisTest;
import org.springframework.boot.data.jdbc.test.autoconfigure.DataJdbcTest;
import org.springframework.boot.data.jpa.test.autoconfigure.DataJpaTest;
import org.springframework.boot.jdbc.test.autoconfigure.JdbcTest;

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

    @Nested
    @MybatisTest
    class Mybatis extends Slice {}
}
