package app;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.jdbc.core.JdbcTemplate;

abstract class Slice {

    @Test
    void getsAMigratedDatabase(@Autowired JdbcTemplate jdbc) {
        assertThat(jdbc.queryForList("SELECT id FROM note", Integer.class)).containsExactly(1);
    }
}
