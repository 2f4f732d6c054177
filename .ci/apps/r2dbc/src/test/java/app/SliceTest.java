package app;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.data.r2dbc.test.autoconfigure.DataR2dbcTest;

@DataR2dbcTest(
        properties = {
            "spring.r2dbc.url=r2dbc:h2:mem:///slice?options=DB_CLOSE_DELAY=-1",
            "spring.flyway.url=jdbc:h2:mem:slice;DB_CLOSE_DELAY=-1"
        })
class SliceTest {

    @Test
    void getsAMigratedDatabase(@Autowired Long notesAtStart) {
        assertThat(notesAtStart).isEqualTo(2);
    }
}
