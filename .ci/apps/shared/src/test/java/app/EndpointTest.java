package app;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.boot.test.context.SpringBootTest;

@SpringBootTest(
        webEnvironment = SpringBootTest.WebEnvironment.RANDOM_PORT,
        properties = {
            "spring.jpa.database-platform=org.hibernate.dialect.H2Dialect",
            "spring.data.jdbc.repositories.enabled=false"
        })
class EndpointTest {

    @Value("${local.server.port}")
    int port;

    @Test
    void theActuatorShowsTheMigratedDatabase() throws IOException {
        assertThat(get("migrations")).contains("\"vendor\":\"sqlite\"", "\"UP_TO_DATE\"", "\"name\":\"notes\"");
        assertThat(get("health/migrations")).contains("\"UP\"", "\"version\":\"1\"");
        assertThat(get("metrics/migrations.applied")).contains("\"value\":1.0");
    }

    private String get(String path) throws IOException {
        try (InputStream body = URI.create("http://127.0.0.1:" + port + "/actuator/" + path)
                .toURL()
                .openStream()) {
            return new String(body.readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
