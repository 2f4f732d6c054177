package app;

import org.junit.jupiter.api.Nested;
import org.mybatis.spring.boot.test.autoconfigure.MybatisTest;
import org.springframework.boot.test.autoconfigure.jdbc.JdbcTest;
import org.springframework.boot.test.autoconfigure.orm.jpa.DataJpaTest;

class SlicesTest {

    @Nested
    @JdbcTest
    class PlainJdbc extends Slice {}

    @Nested
    @DataJpaTest
    class DataJpa extends Slice {}

    @Nested
    @MybatisTest
    class Mybatis extends Slice {}
}
