package app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import javax.sql.DataSource;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.test.context.SpringBootTest;
import org.springframework.context.ApplicationContext;

@SpringBootTest(webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT)
class ApplicationTest {

    @Value("${local.server.port}")
    int port;

    @Test
    void isMigratedThroughFlywaysUrlBeforeItsBeansStart(@Autowired ApplicationContext context) {
        assertThat(context.getBean("notesAtStart")).isEqualTo(2L);
        assertThat(context.getBeanNamesForType(DataSource.class)).isEmpty();
    }

    @Test
    void theActuatorShowsIt() throws IOException {
        assertThat(get("migrations")).contains("\"UP_TO_DATE\"");
        assertThat(get("health/migrations")).contains("\"UP\"", "\"version\":\"2\"");
        assertThat(get("flyway")).contains("\"flywayBeans\"", "\"script\":\"db.migration.V2__More_notes\"", "\"JDBC\"");
    }

    private String get(String path) throws IOException {
        try (InputStream body = URI.create("http://127.0.0.1:" + port + "/actuator/" + path)
                .toURL()
                .openStream()) {
            return new String(body.readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
